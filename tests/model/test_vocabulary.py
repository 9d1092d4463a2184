from datetime import date

import pytest

from footfall.model.days import are_one_zone, bounds_of
from footfall.model.pages import page_of
from footfall.model.site import site_name


@pytest.mark.parametrize(
    ("target", "page"),
    [
        *((spelling, "/a") for spelling in ("/a", "/a/", "//a//index.html", "/%61?x=1#y")),
        ("/index.php", "/"),
        ("/myindex.html", "/myindex.html"),
        ("/Caf%C3%A9", "/Café"),
        ("/Cafe%CC%81", "/Caf\u00e9"),
        ("/caf%e9%20x", "/caf%E9 x"),
        ("/a%2fb", "/a%2Fb"),
        ("/100%", "/100%"),
    ],
)
def test_spellings_of_a_page(target, page):
    assert page_of(target) == page


def test_kept_parameters_are_sorted():
    assert page_of("/?utm=x&page=2&id=a+b", ["id", "page"]) == "/?id=a b&page=2"


@pytest.mark.parametrize(
    ("url", "name"),
    [
        ("https://WWW.Example.org:443/", "example.org"),
        ("example.org:8080", "example.org:8080"),
        ("http://bücher.example", "xn--bcher-kva.example"),
        ("http://[::1]:81", "[::1]:81"),
    ],
)
def test_a_site_has_one_name(url, name):
    assert site_name(url) == name


@pytest.mark.parametrize(
    ("day", "zone", "hours"),
    [
        (date(2026, 3, 29), "Europe/Rome", 23),
        (date(2026, 10, 25), "Europe/Rome", 25),
        (date(2026, 9, 6), "America/Santiago", 23),  # it has no midnight
    ],
)
def test_a_day_with_a_clock_change_is_not_24_hours_long(day, zone, hours):
    start, end = bounds_of(day, zone)
    assert end - start == hours * 3600


def test_zones_are_one_if_they_have_always_cut_days_alike():
    assert are_one_zone("UTC", "Etc/UTC")
    assert are_one_zone("Europe/Rome", "Europe/Vatican")
    assert not are_one_zone("UTC", "Europe/London")
    assert not are_one_zone("Europe/London", "Europe/Lisbon")  # not in the 1990s
