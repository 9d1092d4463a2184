"""What trails contribute to a day's flows between concepts."""

import polars as pl

from ..model.graphs import ENTRIES, EXITS, FLOW_GRAPH, FLOWS, NO_CONCEPT, Table
from ..model.origins import origin_of

Flows = dict[Table, pl.DataFrame]


def contribution(views: pl.DataFrame, main_concepts: pl.DataFrame, site: str) -> Flows:
    """The flows of some sessionized views, given each `page`'s main `concept`."""
    return _flows(_steps(views, main_concepts), site)


def difference(
    old: pl.DataFrame, new: pl.DataFrame, main_concepts: pl.DataFrame, site: str
) -> Flows:
    """`contribution(new) - contribution(old)`, without the rows that stay as they are."""
    taken_out = _steps(old, main_concepts).with_columns(-pl.col("count"))
    return _flows(pl.concat([_steps(new, main_concepts), taken_out]), site)


def total(*parts: Flows) -> Flows:
    return {
        table: _summed(table, pl.concat([table.schema.to_frame(), *(p[table] for p in parts)]))
        for table in FLOW_GRAPH
    }


def _steps(views: pl.DataFrame, main_concepts: pl.DataFrame) -> pl.DataFrame:
    """Views, counted by their concept, the next one (null at an exit) and an entry's host."""
    return (
        views.lazy()
        .join(main_concepts.lazy(), on="page", how="left", maintain_order="left")
        .select(
            source=(concept := pl.col("concept").fill_null(NO_CONCEPT)),
            target=pl.when(pl.col("next_page").is_not_null()).then(concept.shift(-1)),
            host=pl.when("entry").then("referrer_host"),
        )
        .group_by("source", "target", "host")
        .agg(count=pl.len().cast(pl.Int64))
        .collect()
    )


def _flows(steps: pl.DataFrame, site: str) -> Flows:
    entries = steps.drop_nulls("host")
    origins = {host: origin_of(host, site) for host in entries["host"].unique()}
    origin = pl.col("host").replace_strict(origins, return_dtype=pl.String)
    tables = {
        FLOWS: steps.drop_nulls("target"),
        ENTRIES: entries.with_columns(origin=origin, concept="source"),
        EXITS: steps.filter(pl.col("target").is_null()).with_columns(concept="source"),
    }
    return {table: _summed(table, rows) for table, rows in tables.items()}


def _summed(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    return rows.group_by(table.keys).agg(pl.col("count").sum()).filter(pl.col("count") != 0)
