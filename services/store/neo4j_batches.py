"""The writes to Neo4j that grow with a batch: trails, and the page graph."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

import polars as pl

from ..model.graphs import PAGES, REFERRALS, TRANSITIONS, Table
from .neo4j_reader import Neo4jReader, key, trail_keys
from .packing import pack_trails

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


class BatchWriter(Neo4jReader):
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

    def _each(self, rows: Sequence[object], query: str, day: date | None = None) -> None:
        if rows:
            self._run(f"UNWIND $rows AS row {query}", rows=rows, day=day and key(self._site, day))
