from datetime import UTC, datetime

import pytest

from footfall.demo.live import Live
from footfall.demo.markup import render_site
from footfall.demo.site import compose_site
from footfall.demo.traffic import Traffic
from tests.demo.counting import is_view, read_requests

NOON = int(datetime(2026, 4, 14, 12, tzinfo=UTC).timestamp())
MIDNIGHT = NOON + 12 * 3600


@pytest.fixture(scope="module")
def traffic():
    site = compose_site()
    return Traffic(site, render_site(site))


def run(traffic, start, seconds):
    live = Live(traffic, start, start)
    return [line for now in range(start, start + seconds + 1) for line in live.until(now)]


def views(lines):
    return list(filter(is_view, read_requests("".join(text for _, text in lines))))


def test_live_traffic_adds_views_but_no_visitor_to_any_page(traffic):
    earlier = views(traffic.history(NOON - 12 * 3600, NOON))
    ordinary = views(traffic.history(NOON, NOON + 1800))
    live = views(run(traffic, NOON, 1800))
    assert len(live) > 5 * len(ordinary)

    def visitors(requests):
        return {(view.address, view.agent, view.path) for view in earlier + requests}

    assert visitors(live) == visitors(ordinary)


def test_live_traffic_goes_on_in_order_past_midnight(traffic):
    lines = run(traffic, MIDNIGHT - 120, 420)
    times = [time for time, _ in lines]
    assert times == sorted(times)
    assert len(views(line for line in lines if line[0] >= MIDNIGHT)) > 30
    assert set(traffic.history(MIDNIGHT - 120, MIDNIGHT + 300)) <= set(lines)
