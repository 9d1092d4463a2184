"""From a block of lines to page requests, as a list of steps. Every drop has a reason."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial

import polars as pl

from ..model.requests import REQUESTS
from ..model.settings import Settings
from ..model.site import Site
from . import combined, tally
from .agents import AGENT, BOT_DEVICE, describe_agents
from .lines import LINES
from .memo import Memo
from .urls import MAX_URL_BYTES, REFERRER, TARGET, Urls, asset_path
from .visitors import Groups, Visitors


@dataclass
class Batch:
    """Lines on their way through the steps. After the last, `rows` are `REQUESTS`."""

    rows: pl.DataFrame = field(default_factory=LINES.to_frame)
    read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    refused: pl.DataFrame = field(default_factory=LINES.to_frame)  # too long or unparseable

    def extend(self, other: "Batch") -> None:
        self.rows = self.rows.vstack(other.rows)
        self.read += other.read
        self.dropped += other.dropped
        self.refused = self.refused.vstack(other.refused)

    def drop(self, reason: str, where: pl.Expr) -> None:
        chosen = self.rows.select(where.fill_null(False)).to_series()
        if count := int(chosen.sum()):
            self.dropped[reason] += count
            self.rows = self.rows.filter(~chosen)

    def refuse(self, reason: str, without: str) -> None:
        """Drop the rows in which a column is null, and keep them for a warning."""
        if self.rows[without].has_nulls():
            is_refused = pl.col(without).is_null()
            self.refused = self.refused.vstack(self.rows.filter(is_refused).select(LINES.names()))
            self.drop(reason, is_refused)

    def add(self, columns: pl.DataFrame) -> None:
        self.rows = self.rows.hstack(columns)


class Steps:
    """What becomes of a line depends on that line alone, never on its block."""

    def __init__(self, settings: Settings, site: Site, secret: str):
        self._keep_bots = settings.keep_bots
        self._zone = site.zone
        self._is_plain_asset = combined.is_get_of(asset_path(settings.assets))
        self._urls = Urls(settings, site.name)
        self._targets = Memo(partial(map, self._urls.target), TARGET)
        self._referrers = Memo(partial(map, self._urls.referrer), REFERRER)
        self._agents = Memo(describe_agents, AGENT)
        self._groups = Memo(
            partial(map, Groups(settings.user_groups)), pl.Schema({"group": pl.String()})
        )
        self._visitors = Visitors(secret)

    def screen(self, block: pl.DataFrame) -> Batch:
        """The steps that every line takes. They are fastest on a block that fits in the cache."""
        batch = Batch(block, read=block.height)
        self._drop_long_lines(batch)
        self._drop_plain_assets(batch)
        return batch

    def finish(self, batch: Batch) -> None:
        """The others cost much to start, so they are fastest on many screened blocks at once."""
        for step in (
            self._parse,
            self._drop_other_requests,
            self._name_pages,
            self._classify_agents,
            self._name_referrers,
            self._pseudonymise,
        ):
            if batch.rows.is_empty():
                batch.rows = REQUESTS.to_frame()
                return
            step(batch)

    def _drop_long_lines(self, batch: Batch) -> None:
        batch.refuse(tally.LINE_TOO_LONG, without="text")

    def _drop_plain_assets(self, batch: Batch) -> None:
        """Most lines end here, unparsed. `_name_pages` finds the assets that this misses."""
        is_short = pl.col("text").str.len_bytes() <= MAX_URL_BYTES
        batch.drop(tally.ASSET, self._is_plain_asset & is_short)

    def _parse(self, batch: Batch) -> None:
        batch.drop(tally.BLANK, pl.col("text").str.strip_chars() == "")
        batch.rows = combined.parse(batch.rows.rechunk())
        batch.refuse(tally.UNPARSEABLE, without="time")

    def _drop_other_requests(self, batch: Batch) -> None:
        batch.drop(tally.BAD_REQUEST, pl.col("method").is_null() | pl.col("target").is_null())
        batch.drop(tally.METHOD, pl.col("method") != "GET")
        batch.drop(tally.URL_TOO_LONG, pl.col("target").str.len_bytes() > MAX_URL_BYTES)

    def _name_pages(self, batch: Batch) -> None:
        batch.add(self._targets(self._urls.trimmed(batch.rows["target"])))
        for reason in batch.rows["refusal"].drop_nulls().unique().sort():
            batch.drop(reason, pl.col("refusal") == reason)

    def _classify_agents(self, batch: Batch) -> None:
        batch.rows = batch.rows.with_columns(pl.col("agent").fill_null("-"))
        batch.add(self._agents(batch.rows["agent"]))
        if not self._keep_bots:
            batch.drop(tally.BOT, pl.col("device") == BOT_DEVICE)

    def _name_referrers(self, batch: Batch) -> None:
        batch.add(self._referrers(self._urls.trimmed(batch.rows["referrer"].fill_null("-"))))

    def _pseudonymise(self, batch: Batch) -> None:
        moment = pl.from_epoch("time").dt.replace_time_zone("UTC")
        rows = batch.rows.with_columns(
            day=moment.dt.convert_time_zone(self._zone).dt.date(),
            # A server logs the name that was offered, even when it refuses the password.
            user=pl.when(pl.col("status") == 401).then(pl.lit("-")).otherwise("user"),
        )
        rows = rows.hstack(self._groups(rows["user"])).with_columns(visitor=self._visitors(rows))
        batch.rows = rows.select(REQUESTS.names())
