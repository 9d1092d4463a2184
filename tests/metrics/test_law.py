"""Any split, order, repetition or interruption gives the same graphs as one clean pass."""

import itertools
from contextlib import contextmanager, suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from footfall.metrics import recompute
from footfall.model.errors import UnavailableError
from footfall.model.settings import Settings
from footfall.store.sites import join_site
from tests.metrics import reference
from tests.metrics.driving import (
    at,
    refresh,
    request,
    scan_texts,
    send,
    set_concepts,
    stored_graphs,
)
from tests.stores import new_site

ZONE, LIMIT = "Europe/Rome", 6
# Three days, of which the second has 23 hours; around midnight, and around the session gap.
MOMENTS = [at(f"2026-03-{d}:00") for d in ("28T10:00", "28T22:59", "29T10:00", "30T10:00")]
PAUSES = [0, 1, 60, 600, 1800, 1801, 3601]
PAGES = ["/", "/cup", "/cup/league", "/league-table", "/beach\t^\\n\n", "/plain"]
WORDS = ["cup", "cups", "league", "table", "beach", "word"]

requests = st.lists(
    st.builds(
        request,
        st.builds(int.__add__, st.sampled_from(MOMENTS), st.sampled_from(PAUSES)),
        st.sampled_from(PAGES),
        st.sampled_from([0, 2**63, 2**64 - 1]),
        st.just(ZONE),
        offset=st.integers(0, 2),
        status=st.sampled_from([200, 200, 200, 304, 404]),
        referrer_host=st.sampled_from(["", "", "news.example", "www.google.com", "own"]),
        referrer_path=st.sampled_from(["", "/", "/cup"]),
    ),
    min_size=12,
    max_size=45,
    unique_by=lambda r: (r["visitor"], r["time"], r["offset"], r["page"]),
)
concept_sets = st.dictionaries(
    st.sampled_from(["A", "B", "C", "É"]),
    st.lists(st.sampled_from([*WORDS[:5], "league table"]), min_size=1, max_size=2).map(tuple),
    min_size=2,
)
texts = st.dictionaries(
    st.sampled_from([*PAGES, "/unread"]),
    st.lists(st.sampled_from(WORDS), min_size=1, max_size=4).map(" ".join),
    min_size=3,
)
scan_times = st.lists(
    st.sampled_from([m + 7200 for m in MOMENTS] + [at("2026-04-05")]), max_size=3, unique=True
).map(sorted)


class Interrupted:
    """A store that fails at its nth step. The last step of a transaction follows its commit."""

    def __init__(self, store, steps):
        self.store, self.steps = store, steps

    def __getattr__(self, name):
        return getattr(self.store, name)

    def step(self):
        self.steps -= 1
        if self.steps == 0:
            raise UnavailableError("interrupted")

    @contextmanager
    def writing(self, site):
        with self.store.writing(site) as writer:
            outer = self

            class Failing:
                def __getattr__(self, name):
                    outer.step()
                    return getattr(writer, name)

            yield Failing()
        self.step()


def interleaved(data, *sequences):
    """Each sequence keeps its own order."""
    turns = data.draw(st.permutations([i for i, s in enumerate(sequences) for _ in s]))
    rest = [iter(sequence) for sequence in sequences]
    return [next(rest[turn]) for turn in turns]


def set_gap(store, site, minutes):
    join_site(store, site, Settings(session_gap_minutes=minutes), None, ingests=False)


@pytest.mark.parametrize("under_lock", [True, False], ids=["live days", "quiet days"])
def test_any_history_gives_the_graphs_of_one_clean_pass(store, under_lock, monkeypatch, request):
    monkeypatch.setattr(recompute, "_LIVE_SECONDS", 1e9 if under_lock else 0)

    @settings(max_examples=8 if "neo4j" in request.node.name else 16)
    @given(requests, st.lists(concept_sets, min_size=1, max_size=2), scan_times, st.data())
    def check(lines, edits, times, data):
        site = new_site(store, timezone=ZONE, max_trail_requests=LIMIT).name
        lines = [r | {"referrer_host": site} if r["referrer_host"] == "own" else r for r in lines]
        scans = [(when, data.draw(texts)) for when in times]
        gaps = data.draw(st.lists(st.sampled_from([10, 30]), max_size=2))
        repeated = data.draw(st.lists(st.sampled_from(lines), max_size=10))
        shuffled = data.draw(st.permutations(lines + repeated))
        cuts = sorted(data.draw(st.sets(st.integers(1, len(shuffled) - 1), max_size=6)))
        batches = [shuffled[a:b] for a, b in itertools.pairwise([0, *cuts, len(shuffled)])]

        early = [(set_concepts, edits[0]), (refresh,)]
        for action, *arguments in early + interleaved(
            data,
            [(send, *batch) for batch in batches],
            [(set_concepts, concepts) for concepts in edits[1:]],
            [(scan_texts, *one) for one in scans],
            [(set_gap, minutes) for minutes in gaps],
            [(refresh,)] * 3,
        ):
            with suppress(UnavailableError):
                action(Interrupted(store, data.draw(st.integers(0, 25))), site, *arguments)
            action(store, site, *arguments)
        refresh(store, site)

        gap = 60 * [30, *gaps][-1]
        expected = reference.graphs(lines, site, edits[-1], scans, ZONE, gap, LIMIT)
        assert stored_graphs(store, site) == expected

    check()


@pytest.mark.parametrize("with_text", [True, False], ids=["page text", "words of URLs"])
def test_lines_in_order_give_the_right_graphs_without_any_recount(store, with_text, request):
    """A recount could hide a fault in the incremental arithmetic."""

    @settings(max_examples=4 if "neo4j" in request.node.name else 12)
    @given(requests, concept_sets, texts, st.integers(1, 9))
    def check(lines, concepts, pages, size):
        site = new_site(store, timezone=ZONE, max_trail_requests=LIMIT).name
        scans = [(at("2026-04-05"), pages)] if with_text else []
        set_concepts(store, site, concepts)
        refresh(store, site)
        for one in scans:
            scan_texts(store, site, *one)
        lines = sorted(lines, key=lambda r: r["day"])
        for start in range(0, len(lines), size):
            send(store, site, *lines[start : start + size])
        expected = reference.graphs(lines, site, concepts, scans, ZONE, limit=LIMIT)
        assert stored_graphs(store, site) == expected

    check()
