"""One log's parser."""

import polars as pl

from .. import combined


class Parser:
    def __init__(self, log_format: str | None = None, context: str | None = None):
        self.name = "combined"
        self.context = context

    def is_asset(self, block: pl.DataFrame, path_pattern: str) -> pl.Series:
        return block.select(combined.is_get_of(path_pattern).fill_null(False)).to_series()

    def parse(self, block: pl.DataFrame) -> pl.DataFrame:
        nothing = pl.lit(None, pl.String)
        return combined.parse(block).with_columns(
            host=nothing, forwarded=nothing, prefetch=False, other=False
        )

    def is_whole(self, line: pl.DataFrame, before: pl.DataFrame) -> bool:
        return combined.is_whole(line, before)

    def starts_a_line(self, text: str) -> bool:
        return combined.starts_a_line(text)
