"""Python's share of a block: once for each distinct value, and remembered."""

from collections.abc import Callable, Iterable

import polars as pl

_BUDGET = 8_000_000  # characters of remembered values
_OVERHEAD = 200  # what an entry costs besides

Row = tuple[object, ...]


class Memo:
    """Describes each text of a column by a row. `describe` is given only texts that are new."""

    def __init__(self, describe: Callable[[list[str]], Iterable[Row]], schema: pl.Schema):
        self._describe = describe
        self._schema = schema
        self._known: dict[str, Row] = {}
        self._spent = 0

    def __call__(self, texts: pl.Series) -> pl.DataFrame:
        if self._spent > _BUDGET:
            self._known, self._spent = {}, 0
        distinct = texts.unique()
        values: list[str] = distinct.to_list()
        if not values:
            return self._schema.to_frame()
        if new := [value for value in values if value not in self._known]:
            self._known.update(zip(new, self._describe(new), strict=True))
            self._spent += sum(map(len, new)) + _OVERHEAD * len(new)
        columns = zip(*map(self._known.__getitem__, values), strict=True)
        rows = pl.DataFrame(dict(zip(self._schema, columns, strict=True)), schema=self._schema)
        return rows[texts.replace_strict(distinct, pl.int_range(len(values), eager=True))]
