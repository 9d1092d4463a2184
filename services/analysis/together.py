"""How many sessions view each page, and each pair of pages."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import sparse

from ..model.graphs import Day
from ..model.periods import Period
from ..model.trails import sessionize
from ..store.port import Store
from .requests import requests_by_day

# A session that takes in the whole site says nothing about what goes together, at a square cost.
MAX_SESSION_PAGES = 50
_PAIRS_HELD = 2_000_000  # of a range, before they are summed


@dataclass(frozen=True, slots=True, eq=False)
class Together:
    sessions: int
    pages: pl.DataFrame  # page, sessions
    pairs: pl.DataFrame  # a, b, sessions; `a` sorts before `b`
    lags: bool  # the requests in memory were behind a live day's version


def read_together(store: Store, site: str, period: Period) -> Together:
    count = {"sessions": pl.Int64}
    pages = [pl.DataFrame(schema={"page": pl.String} | count)]
    pairs = [pl.DataFrame(schema={"a": pl.String, "b": pl.String} | count)]
    sessions, lags = 0, False
    for day, requests in requests_by_day(store, site, period):
        found = _of_day(day, requests)
        lags |= found.lags if found else day.views > 0
        if found:
            sessions += found.sessions
            pages = [_summed([*pages, found.pages])]
            pairs.append(found.pairs)
            if sum(map(len, pairs[1:])) > _PAIRS_HELD:
                pairs = [_summed(pairs)]
    return Together(sessions, pages[0], _summed(pairs), lags)


def _summed(frames: list[pl.DataFrame]) -> pl.DataFrame:
    if len(filled := [frame for frame in frames if frame.height]) == 1:
        return filled[0]
    return pl.concat(frames).group_by(pl.exclude("sessions")).agg(pl.sum("sessions"))


def _of_day(day: Day, requests: pl.DataFrame) -> Together | None:
    needed = requests.select("visitor", "time", "page", "status")
    views = sessionize(needed, day.session_gap, day.max_trail_requests)
    if views.is_empty():
        return None
    names = views["page"].unique().sort()
    session = views["entry"].cum_sum().to_numpy() - 1
    page = views["page"].cast(pl.Enum(names)).to_physical().to_numpy()
    # Sessions by pages. Its product with itself counts the pairs, and the pages on the diagonal.
    viewed = sparse.coo_array((np.ones(len(page), bool), (session, page)))
    viewed = viewed.tocsr().astype("int64")
    viewed = viewed[viewed.sum(axis=1) <= MAX_SESSION_PAGES]
    both = viewed.T @ viewed
    upper = sparse.triu(both, k=1, format="coo")
    return Together(
        viewed.shape[0],
        pl.DataFrame({"page": names, "sessions": both.diagonal()}).filter(pl.col("sessions") > 0),
        pl.DataFrame(
            {"a": names.gather(upper.row), "b": names.gather(upper.col), "sessions": upper.data}
        ),
        views.height != day.views,
    )
