"""Numbers and names, as the sentences give them."""

import polars as pl

from .finding import Cause

_LONGEST = 80
_CAUSES = 3


def percent(share: float) -> str:
    """Never rounded to all or nothing."""
    if 0 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - 1e-9 else f"{min(share, 1):.0%}"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if round(count) == 1 else 's'}"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def short(name: str) -> str:
    """Anyone can put a path of any length into a log."""
    return name if len(name) <= _LONGEST else f"{name[: _LONGEST - 21]}…{name[-20:]}"


def page_causes(pages: pl.Series, parts: pl.Series, whole: float) -> tuple[Cause, ...]:
    """The pages with the largest parts of a whole."""
    rows = pl.DataFrame({"page": pages, "part": parts}).filter(pl.col("part") > 0)
    largest = rows.sort("part", "page", descending=[True, False]).head(_CAUSES)
    return tuple(Cause("page", page, min(part / whole, 1)) for page, part in largest.rows())
