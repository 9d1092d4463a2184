import itertools
import random
import re

import pytest
from playwright.sync_api import expect

from footfall.layout.worker import draw_changed
from tests.layout.days import add_site, april, put_day

SITE = "example.org"
PAGES, USERS = "figure[data-graph=pages]", "figure[data-graph=users]"


@pytest.fixture
def address(watched, serve):
    """A viewer and a layout worker on the test's own store."""
    return serve(watched, drawing=True)


@pytest.fixture
def three_days(watched):
    add_site(watched, SITE)
    for number in (1, 2, 3):
        pairs = {("A", "B"): (1, 4), ("A", "C"): (0, 2)}
        put_day(
            watched, SITE, april(number), {"A": number + 2, "B": 2, "C": 1}, pairs, views=number
        )


@pytest.fixture
def worked_address(store, worked_example, serve):
    draw_changed(store, worked_example)
    return serve(store, worked_example)


def node(page, name):
    return page.locator(USERS).get_by_role("button", name=f"{name}, gross interest")


def rows_of(page, title):
    rows = page.get_by_role("region", name=title).locator("tbody tr").all()
    return [row.locator("th, td").all_inner_texts() for row in rows]


def values_of(page, selector, expression):
    return page.locator(selector).evaluate_all(f"marks => marks.map(mark => {expression})")


def test_the_worked_example_shows_its_numbers(worked_address, page):
    page.goto(f"{worked_address}/?day=2026-04-01")
    expect(page.locator("#totals dd")).to_have_text(["9", "4", "5"])
    for panel, edges in [(PAGES, 1), (USERS, 3)]:
        labels = page.locator(f"{panel} .label")
        expect(labels).to_have_text(["Beach 2", "League 1.75", "Cups 1.2", "Schools 0"])
        expect(page.locator(f"{panel} .edge")).to_have_count(edges)
    place = "[mark.cx.baseVal.value, mark.cy.baseVal.value]"
    assert values_of(page, f"{PAGES} .node", place) == values_of(page, f"{USERS} .node", place)
    thin, _, thick = values_of(page, f"{USERS} .line", "+mark.getAttribute('stroke-width')")
    assert thick / thin == pytest.approx(3, rel=0.01)

    node(page, "Cups").hover()
    expect(page.locator("#tooltip dd")).to_have_text(["1.2", "6", "5", "2", "3", "3", "1"])
    box = page.locator(f"{PAGES} .edge").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("#tooltip strong")).to_have_text("Cups and League")
    expect(page.locator("#tooltip dd")).to_have_text(["1", "3", "1", "0.6", "1"])

    page.get_by_role("button", name="Table").click()
    assert rows_of(page, "Concepts") == [
        ["Beach", "2", "4", "2", "1", "2"],
        ["League", "1.75", "7", "4", "2", "3"],
        ["Cups", "1.2", "6", "5", "2", "3"],
        ["Schools", "0", "0", "0", "0", "0"],
    ]
    assert rows_of(page, "Pairs") == [
        ["Cups", "League", "1", "3", "1", "0.6", "1"],
        ["Beach", "Cups", "0", "1", "1", "2", "1.2"],
        ["Beach", "League", "0", "1", "1", "2", "1.75"],
    ]


def test_the_page_refreshes_itself_and_keeps_focus_and_tooltip(watched, three_days, address, page):
    page.goto(address)
    node(page, "B").focus()
    put_day(watched, SITE, april(3), {"A": 1, "AA": 3, "B": 7.5}, views=1234)
    expect(page.locator(f"{USERS} .label")).to_have_text(["B 7.5", "AA 3", "A 1"])
    expect(page.locator("#views")).to_have_text("1,234")
    expect(page.locator("#live")).to_have_text("Live")
    expect(node(page, "B")).to_be_focused()
    expect(page.locator("#tooltip dd").first).to_have_text("7.5")

    put_day(watched, SITE, april(4))
    expect(page.locator("#day option:checked")).to_have_text("Latest · Sat 4 Apr 2026")


def test_back_forward_and_reload_restore_the_view(three_days, address, page):
    page.goto(address)
    page.get_by_role("button", name="Earlier day").click()
    expect(page.locator("#views")).to_have_text("2")
    node(page, "C").click()
    page.get_by_role("button", name="Table").click()
    expect(page).to_have_url(f"{address}/?day=2026-04-02&concept=C&as=table")
    page.reload()
    expect(page.get_by_role("region", name="Pairs")).to_be_visible()
    page.go_back()
    expect(node(page, "C")).to_have_attribute("aria-pressed", "true")
    expect(page.locator(f"{USERS} .edge.lit")).to_have_count(1)
    page.go_back()
    page.go_back()
    expect(page.locator("#views")).to_have_text("3")
    page.go_forward()
    expect(page.locator("#views")).to_have_text("2")


def test_everything_works_from_the_keyboard(three_days, address, page):
    page.goto(address)
    page.get_by_role("button", name="Show all").focus()
    for key in ("Tab", "Tab", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(node(page, "B")).to_be_focused()
    expect(page.locator("#tooltip strong")).to_have_text("B")
    expect(page).to_have_url(f"{address}/?concept=B")
    for key in ("Escape", "[", "[", "[", "]", "+", "t"):
        page.keyboard.press(key)
    expect(page).to_have_url(f"{address}/?day=2026-04-02&zoom=1.5%2C0%2C0&as=table")
    expect(page.get_by_role("row").nth(1).get_by_role("cell").first).to_have_text("4")


@pytest.mark.parametrize("width", [1440, 360])
def test_a_crowded_day_has_no_overlapping_labels_and_weak_edges_recede(
    watched, address, page, width
):
    chance = random.Random(1)
    names = sorted(f"{'Long ' * chance.randrange(5)}topic {i}" for i in range(50))
    pairs = {pair: (1, chance.randint(1, 500)) for pair in itertools.combinations(names, 2)}
    interests = {name: chance.expovariate(1) for name in names}
    put_day(watched, add_site(watched, SITE), april(1), interests, pairs)
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(address)
    note = page.locator(f"{USERS} .note")
    expect(note).to_have_text(re.compile(r"strongest 500 of 1,225 pairs.*Zoom in for \d+ more"))

    boxes = values_of(page, f"{USERS} .label", "mark.getBoundingClientRect().toJSON()")
    assert len(boxes) >= 5
    for a, b in itertools.combinations(boxes, 2):
        beside = a["right"] <= b["left"] or b["right"] <= a["left"]
        assert beside or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]
    assert page.evaluate("document.documentElement.scrollWidth") == width
    inks = values_of(page, f"{USERS} .line", "+getComputedStyle(mark).strokeOpacity")
    assert 5 <= sum(ink > 0.3 for ink in inks) <= 25


def test_zooming_keeps_the_place_under_the_pointer_and_dragging_pans(three_days, address, page):
    def centre():
        box = node(page, "A").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    page.goto(address)
    x, y = centre()
    page.mouse.move(x, y)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    expect(page).to_have_url(re.compile("zoom=1.3"))
    assert centre() == pytest.approx((x, y), abs=2)
    page.mouse.down()
    page.mouse.move(x + 8, y + 8, steps=2)
    page.mouse.up()
    assert centre() == pytest.approx((x + 8, y + 8), abs=2)
    expect(node(page, "A")).to_have_attribute("aria-pressed", "false")


def test_names_stay_text(watched, address, page):
    name = '<img src=x> & "b"'
    put_day(watched, add_site(watched, SITE), april(1), {name: 2, "Z": 1}, {(name, "Z"): (1, 1)})
    page.goto(address)
    expect(page.locator(f"{USERS} .label").first).to_have_text(f"{name} 2")
    page.locator(f"{USERS} .node").first.click()
    expect(page.locator("#tooltip strong")).to_have_text(name)
    page.keyboard.press("t")
    assert rows_of(page, "Pairs")[0][0] == name
    expect(page.locator("main img, #tooltip img")).to_have_count(0)


def test_an_empty_store_says_what_to_do_at_each_step(watched, address, page):
    page.goto(address)
    expect(page.locator("#notice")).to_contain_text(re.compile("No data yet.*footfall import"))
    put_day(watched, add_site(watched, SITE), april(1), {}, views=5)
    expect(page.locator("#notice")).to_contain_text(re.compile("No concepts yet.*--concepts"))
    expect(page.locator("#views")).to_have_text("5")
    page.goto(f"{address}/?day=nonsense")
    expect(page.locator("#notice h2")).to_have_text("Nothing on this day")
    page.goto(f"{address}/?site=other.org")
    page.get_by_role("link", name=f"Open {SITE}").click()
    expect(page.locator("#views")).to_have_text("5")


def test_a_drawing_that_is_missing_stale_or_behind_says_so(watched, three_days, serve, page):
    page.clock.install()
    page.goto(serve(watched))
    expect(page.locator("#notice")).to_contain_text("start the layout worker")
    put_day(watched, SITE, april(3), stale=True)
    draw_changed(watched, SITE)
    expect(page.locator("#banner")).to_contain_text("being recomputed")
    put_day(watched, SITE, april(3), stale=False)
    expect(page.locator("#banner")).to_be_empty()
    page.clock.fast_forward(30_000)
    expect(page.locator("#banner")).to_contain_text("The drawing is behind")
    page.close()


def test_another_site_can_be_chosen(watched, three_days, address, page):
    put_day(watched, add_site(watched, "other.org"), april(9), views=99)
    page.goto(f"{address}/?day=2026-04-01")
    page.get_by_label("Site").select_option("other.org")
    expect(page.locator("#views")).to_have_text("99")


def test_an_outage_is_shown_and_recovered_from(watched, three_days, address, page, console_errors):
    watched.down = True
    page.goto(address)
    expect(page.locator("#notice")).to_contain_text("The disk is away.")
    watched.down = False
    expect(node(page, "A")).to_be_visible()
    watched.down = True
    expect(page.locator("#banner")).to_contain_text("last figures received")
    expect(page.locator("#live")).to_have_text("Reconnecting")
    expect(node(page, "A")).to_be_visible()
    watched.down = False
    expect(page.locator("#banner")).to_be_empty()
    console_errors[:] = [error for error in console_errors if "status of 503" not in error]
