"""The port's narrow reads about pages, and its saved views, held against both adapters."""

from dataclasses import replace
from datetime import date

from footfall.model.graphs import PAGES, REFERRALS, TRANSITIONS
from footfall.model.saved import SavedView
from footfall.model.texts import Page
from tests.store.test_contract import EMPTY, LONG, ODD, rows
from tests.stores import new_site

DAYS = ONE, TWO, THREE = [date(2026, 4, number) for number in (1, 2, 3)]


def test_one_pages_rows_and_all_pages_views_are_read_for_the_days_given(store, site):
    moves = [("/", ODD, 1), (ODD, ODD, 2), (ODD, LONG, 3), ("/", LONG, 4)]
    for name in site, new_site(store).name:
        with store.writing(name) as writer:
            writer.save_pages([Page("/", "Home"), Page(ODD), Page(LONG), Page("/unseen", ODD)])
            for day in DAYS:
                writer.save_day(replace(EMPTY, day=day))
                changes = {
                    PAGES: rows(PAGES, *((p, day.day, 1, 0, 0, 9) for p in ("/", ODD, LONG))),
                    TRANSITIONS: rows(TRANSITIONS, *moves),
                    REFERRALS: rows(REFERRALS, ("a.example", "/", LONG, 5), ("b", "/", "/", 6)),
                }
                writer.add_rows(day, changes)

    with store.reading(site) as reader:

        def about(table, page, *days):
            return sorted(reader.rows_about(table, page, days).rows())

        assert about(PAGES, ODD, ONE, THREE) == [(d, ODD, d.day, 1, 0, 0, 9) for d in (ONE, THREE)]
        assert about(TRANSITIONS, ODD, TWO) == sorted((TWO, *move) for move in moves[:3])
        assert about(REFERRALS, LONG, ONE) == [(ONE, "a.example", "/", LONG, 5)]
        assert about(TRANSITIONS, "/unseen", ONE) == about(PAGES, "/") == []
        assert dict(reader.page_views([ONE, THREE]).rows()) == {"/": 4, ODD: 4, LONG: 4}
        assert reader.page_views([]).is_empty()
        assert dict(reader.titles().rows()) == {"/": "Home", ODD: "", LONG: "", "/unseen": ODD}


def test_saved_views_belong_to_their_site_and_can_be_replaced_and_deleted(store, site):
    other = new_site(store).name
    first, second = SavedView("1", ODD, "view=tree", 1.5), SavedView("2", "B", "", 2.0)
    for name in site, other:
        with store.writing(name) as writer:
            for view in replace(first, name="Before"), first, second:
                writer.save_view(view)
    with store.writing(site) as writer:
        writer.delete_view("2")
        writer.delete_view(ODD)
    with store.reading(site) as own, store.reading(other) as others:
        assert (own.saved_views(), set(others.saved_views())) == ([first], {first, second})
