"""The distributed store's `Writer`. Rows travel as lists, which cost far less than maps."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict
from datetime import date

import polars as pl

from ..model.concepts import Concept
from ..model.graphs import CONCEPTS, PAGES, PAIRS, REFERRALS, TRANSITIONS, Day, Table
from ..model.saved import SavedView
from ..model.site import Site
from ..model.texts import Page, Text
from .neo4j_reader import Neo4jReader, key, trail_keys
from .packing import pack_editions, pack_trails

# The queries below run once for each `row`. The site's lock makes it safe to look, then create.
_ADD_PAGES = f"""
    MERGE (p:PageDay {{key: row[0]}})
    SET {", ".join(f"p.{n} = coalesce(p.{n}, 0) + row[{i}]" for i, n in enumerate(PAGES.counts, 3))}
    WITH p, row WHERE p.page IS NULL
    MATCH (d:Day {{key: $day}})
    MATCH (page:Page {{key: row[1]}})
    SET p.site = $site, p.day = d.day, p.page = row[2]
    CREATE (d)<-[:ON]-(p)-[:OF]->(page)"""
_ADD_TRANSITIONS = """
    MATCH (p:PageDay {key: row[0]})
    MATCH (q:PageDay {key: row[1]})
    MERGE (p)-[r:NEXT]->(q)
    SET r.count = coalesce(r.count, 0) + row[2]
    WITH r WHERE r.count = 0 DELETE r"""
_ADD_REFERRALS = """
    MATCH (p:PageDay {key: row[0]})
    MERGE (f:Referrer {key: row[1]}) ON CREATE SET f.site = $site, f.host = row[2], f.path = row[3]
    MERGE (f)-[r:SENT]->(p)
    SET r.count = coalesce(r.count, 0) + row[4]
    WITH r WHERE r.count = 0 DELETE r"""
_DELETE_EMPTY_PAGES = "MATCH (p:PageDay {key: row}) WHERE p.views = 0 DETACH DELETE p"
_DELETE_IDLE_REFERRERS = "MATCH (f:Referrer {key: row}) WHERE NOT (f)-[:SENT]->() DELETE f"

_SAVE_CONCEPT_DAYS = """
    MATCH (d:Day {key: $day})
    MERGE (c:ConceptDay {key: $day + '|' + row.name})
    SET c += row, c.site = $site, c.day = d.day
    MERGE (c)-[:ON]->(d)
    WITH c MATCH (concept:Concept {key: $site + '|' + c.name})
    MERGE (c)-[:OF]->(concept)"""
_PAIR = """
    MATCH (a:ConceptDay {key: $day + '|' + row.a})
    MATCH (b:ConceptDay {key: $day + '|' + row.b})"""
_SAVE_USERS = f"""{_PAIR}
    MERGE (a)-[r:SHARES_USERS]->(b) SET r.gross = row.gross_users, r.net = row.net_users"""
_SAVE_SHARED_PAGES = f"""{_PAIR}
    MERGE (a)-[r:SHARES_PAGES]->(b)
    SET r = row {{count: row.shared_pages, .net_interest_a, .net_interest_b,
                  .shared_seconds_a, .shared_seconds_b}}"""

_SAVE_PAGES = """
    MERGE (p:Page {key: row[0]})
    SET p.site = $site, p.page = row[1], p.title = row[2], p.first_viewed = date(row[3]),
        p.editions = row[4]
    WITH p, row UNWIND row[5] AS mention
    MATCH (c:Concept {key: $site + '|' + mention[0]})
    CREATE (p)-[:MENTIONS {frequency: mention[1]}]->(c)"""


def site_properties(site: Site) -> dict[str, str | None]:
    plain = {"name": site.name, "url": site.url, "timezone": site.timezone}
    return plain | {"state": site.model_dump_json()}


class Neo4jWriter(Neo4jReader):
    def save_site(self, site: Site) -> None:
        self._each([site_properties(site)], "MATCH (s:Site {key: $site}) SET s += row")

    def save_day(self, day: Day) -> None:
        self._each(
            [asdict(day)],
            "MATCH (s:Site {key: $site}) MERGE (d:Day {key: $day}) SET d += row, d.site = $site "
            "MERGE (s)-[:HAS_DAY]->(d)",
            day.day,
        )

    def save_trails(self, day: date, requests: pl.DataFrame, stored: Collection[int]) -> None:
        trails = pack_trails(requests).sort("visitor")
        is_stored = pl.col("visitor").is_in(pl.Series(list(stored), dtype=pl.UInt64).implode())
        for chosen, query in (
            (~is_stored, "CREATE (:Trail {key: row[0], pages: row[1], details: row[2]})"),
            (is_stored, "MATCH (t:Trail {key: row[0]}) SET t.pages = row[1], t.details = row[2]"),
        ):
            visitors, pages, details = (column.to_list() for column in trails.filter(chosen))
            keys = trail_keys(self._site, day, visitors)
            self._each(list(zip(keys, pages, details, strict=True)), query)

    def add_rows(self, day: date, changes: Mapping[Table, pl.DataFrame]) -> None:
        site = self._site
        pages, transitions, referrals = (
            changes[table].select(table.schema.names()).sort(table.keys).rows()
            if table in changes
            else []
            for table in (PAGES, TRANSITIONS, REFERRALS)
        )
        names = {row[0] for row in pages} | {row[2] for row in referrals}
        at = {page: key(site, day, page) for page in names.union(*(r[:2] for r in transitions))}
        sent = [(at[page], key(site, f"{h} {p}"), h, p, n) for h, p, page, n in referrals]
        self._each([(at[row[0]], key(site, row[0]), *row) for row in pages], _ADD_PAGES, day)
        self._each([(at[p], at[q], count) for p, q, count in transitions], _ADD_TRANSITIONS)
        self._each(sent, _ADD_REFERRALS)
        self._each([at[page] for page, views, *_ in pages if views < 0], _DELETE_EMPTY_PAGES)
        self._each(list({row[1] for row in sent if row[-1] < 0}), _DELETE_IDLE_REFERRERS)

    def save_concept_rows(self, day: date, concepts: pl.DataFrame, pairs: pl.DataFrame) -> None:
        # A batch changes few of the rows, and reading costs less than writing.
        old_concepts, old_pairs = self.rows(CONCEPTS, day), self.rows(PAIRS, day)
        shares_pages = pl.col("shared_pages") > 0
        changed = _without(pairs, old_pairs, PAIRS.schema.names())
        for rows, query in (
            (_without(old_pairs, pairs), f"{_PAIR} MATCH (a)-[r:SHARES_USERS]->(b) DELETE r"),
            (
                _without(old_pairs.filter(shares_pages), pairs.filter(shares_pages)),
                f"{_PAIR} MATCH (a)-[r:SHARES_PAGES]->(b) DELETE r",
            ),
            (
                _without(old_concepts, concepts, CONCEPTS.keys),
                "MATCH (c:ConceptDay {key: $day + '|' + row.name}) DETACH DELETE c",
            ),
            (concepts, _SAVE_CONCEPT_DAYS),
            (changed, _SAVE_USERS),
            (changed.filter(shares_pages), _SAVE_SHARED_PAGES),
        ):
            self._each(rows.to_dicts(), query, day)

    def first_viewed(self, pages: Collection[str]) -> dict[str, date]:
        rows = self._rows(
            "UNWIND $keys AS key MATCH (p:Page {key: key})<-[:OF]-(d) WITH p, min(d.day) AS first",
            "p.page, toString(first)",
            keys=[key(self._site, page) for page in pages],
        )
        return {page: date.fromisoformat(day) for page, day in rows}

    def save_concepts(self, concepts: Sequence[Concept]) -> None:
        self._run(
            "MATCH (c:Concept) WHERE c.key STARTS WITH $site + '|' AND NOT c.name IN $names "
            "DETACH DELETE c",
            names=[concept.name for concept in concepts],
        )
        self._each(
            [concept.model_dump() for concept in concepts],
            "MERGE (c:Concept {key: $site + '|' + row.name}) SET c += row, c.site = $site",
        )

    def save_pages(self, pages: Sequence[Page]) -> None:
        keys = [key(self._site, page.page) for page in pages]
        rows = [
            (
                *(at, p.page, p.title, p.first_viewed and str(p.first_viewed)),
                *(pack_editions(p.editions), list(p.frequencies.items())),
            )
            for at, p in zip(keys, pages, strict=True)
        ]
        self._each(keys, "MATCH (:Page {key: row})-[m:MENTIONS]->() DELETE m")
        self._each(rows, _SAVE_PAGES)

    def delete_pages(self, pages: Collection[str]) -> None:
        keys = [key(self._site, page) for page in pages]
        self._each(keys, "MATCH (p:Page {key: row}) DETACH DELETE p")

    def save_texts(self, texts: Sequence[Text]) -> None:
        self._each(
            [(text.digest, text.title, text.body, text.links) for text in texts],
            "MERGE (t:Text {key: $site + '|' + row[0]}) ON CREATE SET t.site = $site, "
            "t.digest = row[0], t.title = row[1], t.body = row[2], t.links = row[3]",
        )

    def save_view(self, view: SavedView) -> None:
        query = "MERGE (v:SavedView {key: $site + '|' + row.id}) SET v += row, v.site = $site"
        self._each([asdict(view)], query)

    def delete_view(self, id: str) -> None:
        self._each([key(self._site, id)], "MATCH (v:SavedView {key: row}) DELETE v")

    def _each(self, rows: Sequence[object], query: str, day: date | None = None) -> None:
        if rows:
            self._run(f"UNWIND $rows AS row {query}", rows=rows, day=day and key(self._site, day))


def _without(
    rows: pl.DataFrame, others: pl.DataFrame, on: Sequence[str] = PAIRS.keys
) -> pl.DataFrame:
    return rows.join(others, on=on, how="anti")
