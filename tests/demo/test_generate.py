import threading
import time
from collections import Counter
from datetime import UTC, datetime, timedelta
from fnmatch import fnmatchcase
from ipaddress import ip_address, ip_network

import pytest

from footfall.demo.generate import keep_flowing, write_demo
from footfall.model.concepts import Concept
from footfall.model.errors import FootfallError
from footfall.model.settings import Settings
from tests.demo.counting import Counts, is_bot, is_view, read_requests

NOW = datetime(2026, 4, 14, 15, 30, tzinfo=UTC)


@pytest.fixture(scope="module")
def counts(tmp_path_factory):
    return Counts(write_demo(tmp_path_factory.mktemp("demo"), NOW))


def test_the_demo_makes_valid_settings_and_concepts(counts):
    demo = counts.demo
    settings = Settings(site=demo.url, timezone=demo.timezone, user_groups=demo.user_groups)
    assert set(settings.user_groups) == {"members", "coaches"}
    concepts = [Concept(**concept) for concept in counts.concepts]
    assert len(concepts) == 12
    assert all(concept.description and 2 <= len(concept.terms) <= 4 for concept in concepts)


def test_every_page_says_that_it_is_synthetic_and_can_be_reached(counts):
    assert 250 <= len(counts.html) <= 400
    assert all("Synthetic site" in html for html in counts.html.values())
    reached = {"/"}
    for _ in range(4):
        reached |= {link for path in reached for link in counts.links.get(path, ())}
    assert reached >= counts.html.keys()


def test_the_log_is_fourteen_days_in_time_order_up_to_now(counts):
    times = [request.time for request in counts.requests]
    assert times == sorted(times)
    assert len({moment.date() for moment in times}) == 14
    assert NOW - timedelta(minutes=10) < times[-1] <= NOW


def test_evenings_are_busier_than_nights(counts):
    hours = Counter(view.time.hour for views in counts.views.values() for view in views)
    assert hours[20] > 5 * hours[3] > 0


def test_the_log_holds_what_a_real_one_does(counts):
    assert {request.status for request in counts.requests} == {200, 302, 304, 404}
    assert {request.method for request in counts.requests} == {"GET", "POST"}
    assert any(map(is_bot, counts.requests))
    assert any(request.path.endswith(".css") for request in counts.requests)


def test_addresses_come_from_reserved_ranges(counts):
    ranges = ["198.18.0.0/15", "192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24", "2001:db8::/32"]
    networks = [ip_network(text) for text in ranges]
    for address in map(ip_address, {request.address for request in counts.requests}):
        assert any(address in network for network in networks)


def test_visitors_follow_links_that_exist(counts):
    url = counts.demo.url
    steps = {(r.referrer, r.path) for r in filter(is_view, counts.requests)}
    inside = {(start.removeprefix(url), end) for start, end in steps if start.startswith(url)}
    assert len(inside) > 1000
    assert all(end in counts.links[start] for start, end in inside)


def test_only_users_of_a_group_enter_the_members_area(counts):
    users = {request.user for request in counts.requests if request.path.startswith("/members/")}
    groups = {
        group: {user for user in users for pattern in patterns if fnmatchcase(user, pattern)}
        for group, patterns in counts.demo.user_groups.items()
    }
    assert all(groups.values())
    assert set().union(*groups.values()) == users


def test_writing_in_steps_gives_the_same_log_as_writing_once(counts, tmp_path):
    for moment in (NOW.replace(hour=0, minute=0), NOW.replace(hour=9), NOW, NOW):
        demo = write_demo(tmp_path, moment)
    assert demo.log.read_bytes() == counts.demo.log.read_bytes()


@pytest.mark.parametrize(("days_later", "days_added"), [(-3, 0), (2, 3), (90, 14)])
def test_another_run_only_appends_and_catches_up_a_fortnight_at_most(
    tmp_path, days_later, days_added
):
    demo = write_demo(tmp_path, NOW)
    before = demo.log.read_text()
    stamps = {file: file.stat().st_mtime_ns for file in demo.docroot.rglob("*.*")}
    write_demo(tmp_path, NOW + timedelta(days=days_later))
    after = demo.log.read_text()
    assert after.startswith(before)
    added = read_requests(after[len(before) :])
    assert len({request.time.date() for request in added}) == days_added
    assert all(request.time > NOW for request in added)
    assert {file: file.stat().st_mtime_ns for file in demo.docroot.rglob("*.*")} == stamps


def test_another_run_ends_a_torn_line_restores_pages_and_keeps_edited_concepts(tmp_path):
    demo = write_demo(tmp_path, NOW)
    torn = demo.log.read_text() + "198.18.0.1 - - [14/Ap"
    demo.log.write_text(torn)
    demo.concepts.write_text("# mine")
    (demo.docroot / "index.html").unlink()
    write_demo(tmp_path, NOW + timedelta(hours=1))
    assert read_requests(demo.log.read_text().removeprefix(torn + "\n"))
    assert demo.concepts.read_text() == "# mine"
    assert (demo.docroot / "index.html").exists()


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(FootfallError, match=r"cannot write the demo to .*taken"):
        write_demo(tmp_path / "taken", NOW)


def test_live_traffic_is_whole_lines_of_the_present_until_stopped(tmp_path):
    started, stop = datetime.now(UTC).replace(microsecond=0), threading.Event()
    demo = write_demo(tmp_path, started)
    size = demo.log.stat().st_size
    thread = threading.Thread(target=keep_flowing, args=(demo, stop), daemon=True)
    thread.start()
    deadline = time.monotonic() + 30
    while demo.log.read_bytes()[size:].count(b"\n") < 5 and time.monotonic() < deadline:
        time.sleep(0.2)
    stop.set()
    thread.join(10)
    assert not thread.is_alive()
    text = demo.log.read_text()[size:]
    times = [request.time for request in read_requests(text)]
    assert text.endswith("\n")
    assert len(times) >= 5
    assert times == sorted(times)
    assert started < times[0] <= times[-1] <= datetime.now(UTC)
