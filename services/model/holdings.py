"""Which pages hold which concepts on one day, as matrices."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import sparse

from .texts import Page

Counts = NDArray[np.int64]


class Holdings:
    """Rows are the pages given, and columns are the concepts named."""

    def __init__(self, pages: Iterable[Page], names: Sequence[str], start: int, end: int) -> None:
        pages = list(pages)
        column = {name: index for index, name in enumerate(names)}
        cells = [
            (row, column[name], seconds)
            for row, page in enumerate(pages)
            for name, seconds in page.presence_seconds(start, end).items()
            if name in column
        ]
        rows, columns, seconds = np.array(cells, np.int64).reshape(-1, 3).T
        self.names = names
        self.seconds = sparse.csr_array((seconds, (rows, columns)), (len(pages), len(names)))
        """Presence, multiplied by the day's seconds."""
        self.holds = (self.seconds > 0).astype(np.int64)
        self.has_text = np.array(
            [any(e.digest for e, _ in page.editions_between(start, end)) for page in pages], bool
        )
        self._rows = pl.DataFrame({"page": [page.page for page in pages]}, {"page": pl.String})

    def column(self, rows: pl.DataFrame, name: str) -> Counts:
        """A column of a frame that has one row a page, in the order of the pages; else zero."""
        joined = self._rows.join(rows, on="page", how="left", maintain_order="left")
        return joined[name].fill_null(0).cast(pl.Int64).to_numpy()

    def main_concepts(self) -> pl.DataFrame:
        """Each `page` that holds any, and the `concept` most present in it, or the first such."""
        held = self.seconds.tocoo()
        order = np.lexsort((held.col, -held.data, held.row))
        rows, firsts = np.unique(held.row[order], return_index=True)
        names = pl.Series(self.names, dtype=pl.String)
        return self._rows[rows].with_columns(concept=names.gather(held.col[order][firsts]))

    def visits(self, views: pl.DataFrame) -> sparse.csr_array:
        """A row for each visitor, with 1 for each page that they viewed."""
        cells = (
            views.select("visitor", "page")
            .unique()
            .join(self._rows.with_row_index("column"), on="page")
            .select(row=pl.col("visitor").rank("dense") - 1, column="column")
        )
        rows, columns = cells.cast(pl.Int64).to_numpy().T
        shape = rows.max(initial=-1) + 1, len(self._rows)
        return sparse.csr_array((np.ones(len(rows), np.int64), (rows, columns)), shape)

    @cached_property
    def holds_both(self) -> sparse.csr_array:
        """A column for each pair of concepts a < b, at `a * len(names) + b`."""
        held = self.holds.tocoo()
        cells = pl.DataFrame({"row": held.row, "a": held.col}).cast(pl.Int64)
        pairs = cells.join(cells.rename({"a": "b"}), on="row").filter(pl.col("a") < pl.col("b"))
        rows, a, b = pairs.to_numpy().T
        size = len(self.names)
        ones = np.ones(len(rows), np.int64)
        return sparse.csr_array((ones, (rows, a * size + b)), (len(self._rows), size * size))


class FrozenHoldings(Holdings):
    """From what a frozen day keeps: a row of `page`, `name` and `seconds` for each cell."""

    def __init__(self, presence: pl.DataFrame, names: Sequence[str]) -> None:
        self.names = names
        self.pages = presence["page"].unique().sort()
        self._rows = self.pages.to_frame()
        columns = pl.DataFrame({"name": names}, {"name": pl.String}).with_row_index("column")
        cells = presence.join(self._rows.with_row_index("row"), on="page").join(columns, on="name")
        row, column, seconds = cells.select("row", "column", "seconds").cast(pl.Int64).to_numpy().T
        self.seconds = sparse.csr_array((seconds, (row, column)), (len(self.pages), len(names)))
        self.holds = (self.seconds > 0).astype(np.int64)
