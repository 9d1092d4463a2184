"""What a user agent tells: a bot or not, the browser's family, the class of device."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

import polars as pl

from .crawlers import listed_crawlers
from .memo import Row

AGENT = pl.Schema({"browser": pl.String(), "device": pl.String()})
BOT_DEVICE = "bot"

# What the crawler list misses. Each must be something that no person's browser says.
_OTHER_BOTS = (
    # They call themselves one.
    r"[a-z]Bot\b|(?i:bot/[0-9v]|\b(?:ro)?bot\b|spider|crawler|scraper|\bslurp\b)",
    # They say where to complain.
    r"(?:\+ ?|^[^M].*|compatible; [^M].*)https?://|[a-z0-9]@[a-z][a-z0-9-]*\.[a-z]{2}",
    # Feed readers
    r"(?i:feed ?(?:parser|fetcher|reader|demon)|rss ?reader)",
    r"^(?:Liferea|Reeder|Newsify|NetNewsWire|Akregator|[Nn]ewsb(?:oat|euter)|RSSOwl|QuiteRSS)\b",
    # Libraries and tools
    r"^(?:Ruby$|Java/|PHP/|Chef Client/|HTTP_Request2/|fetch libfetch/|portscout/|IrssiUrlLog/)",
    r"^(?:Robosourcer/|PostmanRuntime/|GuzzleHttp/|Microsoft Office (?:Protocol|Existence) )",
    r"Link (?:Validator|Checker)|Google favicon|^Mozilla/[45]\.0(?: \(compatible;\))?$",
)

# Left out before bots are looked for: the list has words such as Butterfly and Sogou, which are
# also in the name of a phone and of a browser.
_INNOCENT = r"\(Linux;(?: U;)? Android [0-9.]+;(?: [a-z]{2}-..;)? [^;)]+|SogouM(?:SE|obileBrowser)"
LITERAL = re.compile(r"(?:[^\\.^$*+?()\[\]{}|]|\\[^A-Za-z0-9])+")

# The first match wins: most browsers also name the ones that they descend from.
_BROWSERS = {
    "Edge": r"\bEdg(?:e|A|iOS)?/",
    "Opera": r"\bOP(?:R|T|X|iOS)/|\bOpera\b",
    "Samsung Internet": r"SamsungBrowser/",
    "Yandex": r"YaBrowser/",
    "Vivaldi": r"Vivaldi/",
    "UC Browser": r"UC ?Browser",
    "Silk": r"\bSilk/",
    "Firefox": r"Firefox/|FxiOS/|Iceweasel/",
    "Internet Explorer": r"\bMSIE |Trident/",
    "Chrome": r"Chrome/|Chromium/|CriOS/",
    "Android Browser": r"Android.*Safari/",
    "Safari": r"(?:iPhone|iPad|iPod|Macintosh).*AppleWebKit|Version/.*Safari/|^(?:Mobile)?Safari/",
}
_DEVICES = {
    "other": r"(?i:smart-?tv|hbbtv|\btv\b|crkey|playstation|xbox|nintendo)",
    "tablet": r"iPad|Tablet;|Kindle|\bSilk/|PlayBook",
    "mobile": r"Mobi|iPhone|iPod|Windows Phone|Opera Mini|BlackBerry|MIDP|Symbian|^Dalvik/",
}
_LARGE_DEVICES = {"tablet": r"Android", "desktop": r"Windows|Macintosh|X11|CrOS|Linux|BSD"}


def describe_agents(agents: list[str]) -> Iterable[Row]:
    """Rows of `AGENT`. An agent that is missing is no sign of a bot: some logs record none."""
    device = pl.coalesce(_first(_DEVICES), _first(_LARGE_DEVICES), pl.lit("other"))
    return (
        pl.DataFrame({"agent": agents}, schema={"agent": pl.String})
        .with_columns(is_bot=_is_bot())
        .select(
            browser=pl.when(~pl.col("is_bot")).then(_first(_BROWSERS)).fill_null("Other"),
            device=pl.when("is_bot").then(pl.lit(BOT_DEVICE)).otherwise(device),
        )
        .rows()
    )


@cache
def _is_bot() -> pl.Expr:
    """Most of the list is plain words. As one pattern with the rest they would be much slower."""
    listed = [crawler["pattern"] for crawler in listed_crawlers()]
    words = [re.sub(r"\\(.)", r"\1", entry) for entry in listed if LITERAL.fullmatch(entry)]
    patterns = [entry for entry in listed if not LITERAL.fullmatch(entry)]
    agent = pl.col("agent").str.replace_all(_INNOCENT, "")
    return (
        agent.str.contains_any(words)
        | agent.str.contains("|".join(patterns))
        | agent.str.contains("|".join(_OTHER_BOTS))
    )


def _first(patterns: Mapping[str, str]) -> pl.Expr:
    return pl.coalesce(
        pl.when(pl.col("agent").str.contains(pattern)).then(pl.lit(name))
        for name, pattern in patterns.items()
    )
