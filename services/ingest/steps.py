"""From a block of lines to page requests, as a list of steps. Every drop has a reason."""

import time
from functools import partial

import polars as pl

from ..model.requests import REQUESTS, ROBOT
from ..model.settings import Settings
from ..model.site import Site
from . import tally
from .agents import AGENT, BOT_DEVICE, describe_agents
from .batches import Batch
from .bots import BOT, describe_bots
from .clients import Concentration
from .formats.parser import Parser
from .hosts import Hosts
from .memo import Memo
from .namers import Namer, Namers
from .page_limit import PageLimit
from .renaming import NamingWatch
from .urls import MAX_URL_BYTES, asset_path
from .visitors import Groups, Visitors

MAX_SECONDS_AHEAD = 24 * 3600  # more than any mistake about a time zone


class Steps:
    """But for the limit on pages, what becomes of a line never depends on other lines."""

    def __init__(
        self, settings: Settings, site: Site, secret: str, watch: NamingWatch | None = None
    ):
        self.concentration = Concentration()
        self._settings, self._site = settings, site
        self._asset_path = asset_path(settings.assets)
        self._name, self._watch = Namers(settings, site), watch
        self._hosts = Hosts([site.name, *settings.aliases])
        self._other_hosts = Memo(
            lambda hosts: zip(map(self._hosts.other, hosts), strict=True),
            pl.Schema({"other_host": pl.String()}),
        )
        self._agents = Memo(describe_agents, AGENT)
        self._bots = Memo(describe_bots, BOT)
        self._page_limit = PageLimit(settings.max_pages_per_day)
        self._groups = Memo(
            partial(map, Groups(settings.user_groups)), pl.Schema({"group": pl.String()})
        )
        self._visitors = Visitors(secret)

    def parser(self, context: str | None = None) -> Parser:
        """A new one, for one log."""
        return Parser(self._settings.log_format, context)

    def screen(self, block: pl.DataFrame, parser: Parser | None = None) -> Batch:
        """The steps that every line takes. They are fastest on a block that fits in the cache.

        Without a parser, the block is a log of its own.
        """
        batch = Batch(parser or self.parser(), block, read=block.height)
        self._drop_long_lines(batch)
        self._drop_plain_assets(batch)
        return batch

    def finish(self, batch: Batch) -> None:
        """The others cost much to start, so they are fastest on many screened blocks at once."""
        for step in (
            self._parse,
            self._drop_other_requests,
            self._follow_namings,
            self._name_pages,
            self._drop_other_hosts,
            self._drop_unseen_requests,
            self._classify_agents,
            self._limit_pages,
            self._name_referrers,
            self._find_clients,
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
        if batch.rows.height:
            is_short = batch.rows["text"].str.len_bytes() <= MAX_URL_BYTES
            batch.drop(tally.ASSET, batch.parser.is_asset(batch.rows, self._asset_path) & is_short)

    def _parse(self, batch: Batch) -> None:
        batch.rows = batch.parser.parse(batch.rows.rechunk())
        if batch.rows["time"].has_nulls() or batch.rows["other"].any():
            batch.drop(tally.BLANK, pl.col("text").str.contains(r"^\s*$"))
            batch.drop(tally.NOT_A_REQUEST, pl.col("other"))
            batch.refuse(tally.UNPARSEABLE, without="time")
        # Every later drop copies each column that is left.
        batch.rows = batch.rows.drop("text", "number", "other")

    def _drop_other_requests(self, batch: Batch) -> None:
        batch.drop(tally.BAD_REQUEST, pl.col("method").is_null() | pl.col("target").is_null())
        batch.drop(tally.METHOD, pl.col("method") != "GET")
        batch.drop(tally.URL_TOO_LONG, pl.col("target").str.len_bytes() > MAX_URL_BYTES)

    def _follow_namings(self, batch: Batch) -> None:
        if self._watch:
            site = self._watch.site_at(batch.rows.select(pl.col("time").max()).item())
            if site.namings != self._site.namings:
                self._site, self._name = site, Namers(self._settings, site)

    def _name_pages(self, batch: Batch) -> None:
        batch.add(self._name(Namer.pages, batch.rows))
        for reason in batch.rows["refusal"].drop_nulls().unique().sort():
            batch.drop(reason, pl.col("refusal") == reason)

    def _drop_other_hosts(self, batch: Batch) -> None:
        """Nothing is dropped on the strength of a guess."""
        if not self._site.guessed and batch.rows["host"].count():
            others = self._other_hosts(batch.rows["host"].fill_null(""))["other_host"]
            batch.other_hosts.update(dict(others.drop_nulls().value_counts().rows()))
            batch.drop(tally.OTHER_HOST, others.is_not_null())
        batch.for_the_site = batch.rows.height

    def _drop_unseen_requests(self, batch: Batch) -> None:
        batch.drop(tally.FUTURE, pl.col("time") > int(time.time()) + MAX_SECONDS_AHEAD)
        batch.drop(tally.PREFETCH, pl.col("prefetch"))

    def _classify_agents(self, batch: Batch) -> None:
        batch.rows = batch.rows.with_columns(pl.col("agent").fill_null("-"))
        batch.add(self._agents(batch.rows["agent"]))
        is_bot = batch.rows["device"] == BOT_DEVICE
        if is_bot.any():
            agents = batch.rows["agent"].filter(is_bot).value_counts()
            bots = self._bots(agents["agent"]).with_columns(agents["count"])
            for kind, name, requests in bots.group_by("kind", "name").sum().rows():
                batch.bots[kind, name] += requests
        is_ours = pl.col("agent").str.starts_with(ROBOT)
        batch.drop(tally.BOT, is_ours if self._settings.keep_bots else is_bot)

    def _limit_pages(self, batch: Batch) -> None:
        moment = pl.from_epoch("time").dt.replace_time_zone("UTC")
        day = moment.dt.convert_time_zone(self._site.zone).dt.date()
        batch.rows = batch.rows.with_columns(day=day)
        exceeded = self._page_limit.exceeded(batch.rows)
        if exceeded.any():
            pages = batch.rows["page"]
            crowding = pages.filter(exceeded).unique(maintain_order=True)
            if len(crowding) < 10:  # too few to show a pattern
                crowding = pages.unique(maintain_order=True)
            batch.crowding = crowding.tail(2000).to_list()
            batch.drop(tally.TOO_MANY_PAGES, exceeded)

    def _name_referrers(self, batch: Batch) -> None:
        batch.add(self._name(Namer.referrers, batch.rows))

    def _find_clients(self, batch: Batch) -> None:
        batch.add(self._name(Namer.clients, batch.rows))
        self.concentration.watch(batch.rows)

    def _pseudonymise(self, batch: Batch) -> None:
        # A server logs the name that was offered, even when it refuses the password.
        user = pl.when(pl.col("status") != 401).then("user").fill_null("-")
        rows = batch.rows.with_columns(user=user)
        rows = rows.hstack(self._groups(rows["user"])).with_columns(visitor=self._visitors(rows))
        batch.rows = rows.select(REQUESTS.names())
