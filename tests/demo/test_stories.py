from collections import Counter
from datetime import UTC, datetime
from statistics import correlation, mean, median

import pytest

from footfall.demo.generate import write_demo
from tests.demo.counting import Counts


@pytest.fixture(scope="module", params=["2026-04-01", "2027-01-03", "2028-03-06"])
def counts(request, tmp_path_factory):
    now = datetime.fromisoformat(request.param).replace(hour=15, tzinfo=UTC)
    return Counts(write_demo(tmp_path_factory.mktemp("demo"), now))


def mean_interest(counts, concept, without=None):
    return mean(counts.interest(concept, day, without) for day in counts.whole_days)


def test_every_day_has_a_few_thousand_views(counts):
    assert all(2400 <= len(counts.views[day]) <= 5200 for day in counts.whole_days)


def test_interests_differ_by_about_one_order_of_magnitude(counts):
    interests = [mean_interest(counts, concept) for concept in counts.presence]
    assert 6 < max(interests) / min(interests) < 16


def test_the_shared_pages_graph_is_sparse_and_varied(counts):
    for day in counts.whole_days:
        weights = counts.shared_pages(day).values()
        assert 15 <= len(weights) <= 22
        assert max(weights) >= 8 * min(weights)


def test_shared_users_cluster_by_audience(counts):
    watching = {"Premier League", "National Cup", "National Teams", "Tickets", "Sponsors"}
    pairs = sum(map(counts.shared_users, counts.whole_days), Counter())
    across = sum(users for (a, b), users in pairs.items() if (a in watching) != (b in watching))
    assert across < 0.25 * pairs.total()


def test_sponsors_borrow_their_interest_from_the_league(counts):
    def kept(concept, without):
        return mean_interest(counts, concept, without) / mean_interest(counts, concept)

    assert kept("Sponsors", "Premier League") < 0.25
    assert kept("Premier League", "Sponsors") > 0.6


def test_youth_and_injuries_share_no_page_but_many_visitors(counts):
    youth, injuries = (counts.presence[name].keys() for name in ("Youth", "Injuries"))
    assert not youth & injuries
    trails = [trail for day in counts.whole_days for trail in counts.trails(day).values()]
    on_youth = [trail for trail in trails if youth & trail]
    both = sum(bool(injuries & trail) for trail in on_youth)
    by_chance = len(on_youth) * mean(bool(injuries & trail) for trail in trails)
    assert both > 35 * 13
    assert both > 3 * by_chance


def test_the_busiest_day_leads_to_one_page_and_a_news_site(counts):
    day = max(counts.whole_days, key=lambda day: len(counts.views[day]))
    [(page, views)] = Counter(view.path for view in counts.views[day]).most_common(1)
    assert page == "/regional/stories/the-setter-who-is-81/"
    for other in set(counts.whole_days) - {day}:
        assert sum(view.path == page for view in counts.views[other]) < views / 20
    referrers = Counter(view.referrer for view in counts.views[day] if view.path == page)
    [(referrer, sent)] = referrers.most_common(1)
    assert referrer.startswith("https://www.corvane-courier.example/")
    assert sent > 0.7 * views


def test_beach_rises_through_the_fortnight(counts):
    interests = [counts.interest("Beach", day) for day in counts.whole_days]
    assert correlation(range(13), interests) > 0.9
    assert mean(interests[-3:]) > 2.2 * mean(interests[:3])


def test_the_cup_peaks_on_the_last_whole_weekend(counts):
    interest = {day: counts.interest("National Cup", day) for day in counts.whole_days}
    sunday = max(day for day in interest if day.weekday() == 6)
    weekend = [value for day, value in interest.items() if 0 <= (sunday - day).days <= 1]
    assert sorted(weekend) == sorted(interest.values())[-2:]
    assert min(weekend) > 2 * median(interest.values())


def test_governance_is_most_written_and_least_read(counts):
    assert max(counts.presence, key=lambda c: sum(counts.presence[c].values())) == "Governance"
    assert min(counts.presence, key=lambda c: mean_interest(counts, c)) == "Governance"


def test_the_most_followed_link_on_the_tickets_page_ends_in_a_404(counts):
    followed = Counter(
        (request.path, request.status == 404)
        for request in counts.requests
        if request.referrer == counts.demo.url + "/tickets/" and request.path.endswith("/")
    )
    [(link, clicks)] = followed.most_common(1)
    assert link == ("/tickets/arena-map/", True)
    assert clicks > 25 * 13
    assert set().union(*counts.links.values()) - counts.html.keys() == {"/tickets/arena-map/"}
