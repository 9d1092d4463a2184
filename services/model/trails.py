"""Trails and sessions. Frames of trails hold one day, with each trail together and in order."""

import polars as pl

from .requests import IDENTITY, IS_VIEW, REQUESTS


def union(stored: pl.DataFrame, arrived: pl.DataFrame, limit: int) -> pl.DataFrame:
    """The trails that hold both frames' requests. The result does not depend on which is which.

    An automated trail keeps its earliest `limit + 1` requests: enough to show what it is.
    """
    details = [name for name in REQUESTS if name not in IDENTITY]
    return (
        pl.concat([stored, arrived])
        .sort(*IDENTITY, *details)
        .unique(IDENTITY, keep="first", maintain_order=True)
        .filter(pl.int_range(pl.len()).over("visitor") <= limit)
    )


def is_automated(limit: int) -> pl.Expr:
    return pl.len().over("visitor") > limit


def is_counted(limit: int) -> pl.Expr:
    """True for the requests that are in the figures."""
    return IS_VIEW & ~is_automated(limit)


def sessionize(trails: pl.DataFrame, session_gap: int, limit: int) -> pl.DataFrame:
    """The counted views, with `entry`, and `next_page` and `view_seconds` (null at an exit)."""
    visitor, time = pl.col("visitor"), pl.col("time")
    gap = time.shift(-1) - time
    goes_on = ((visitor == visitor.shift(-1)) & (gap <= session_gap)).fill_null(False)
    return trails.filter(is_counted(limit)).with_columns(
        entry=~goes_on.shift(1, fill_value=False),
        next_page=pl.when(goes_on).then(pl.col("page").shift(-1)),
        view_seconds=pl.when(goes_on).then(gap),
    )
