"""What a user agent tells: a bot or not, the browser's family, the class of device."""

from collections.abc import Iterable, Mapping
from functools import cache

import crawleruseragents
import polars as pl

from .memo import Row

AGENT = pl.Schema({"browser": pl.String(), "device": pl.String()})
BOT_DEVICE = "bot"

# What the crawler list misses. Each must be something that no person's browser says.
_OTHER_BOTS = (
    # They call themselves one. The phone maker Cubot has no version after its name.
    r"[a-z]Bot\b|(?i:bot/[0-9v]|\b(?:ro)?bot\b|spider|crawler|scraper|\bslurp\b)",
    # They say where to complain.
    r"\+ ?https?://|[(; ]https?://[^ ]*[;)]|[\w.-]@[a-z][\w-]*\.[a-z]{2}",
    # Feed readers
    r"(?i:feed ?(?:parser|fetcher|reader|demon)|rss ?reader)",
    r"^(?:Liferea|Reeder|Newsify|NetNewsWire|Akregator|[Nn]ewsb(?:oat|euter)|RSSOwl|QuiteRSS)\b",
    # Libraries and tools
    r"^(?:Ruby$|Java/|PHP/|Chef Client/|HTTP_Request2/|fetch libfetch/|portscout/|IrssiUrlLog/)",
    r"^(?:Robosourcer/|PostmanRuntime/|GuzzleHttp/|Microsoft Office (?:Protocol|Existence) )",
    r"Link (?:Validator|Checker)|Google favicon|^Mozilla/[45]\.0(?: \(compatible;\))?$",
)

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
    is_bot = pl.col("agent").str.contains(_bots())
    device = pl.coalesce(_first(_DEVICES), _first(_LARGE_DEVICES), pl.lit("other"))
    return (
        pl.DataFrame({"agent": agents}, schema={"agent": pl.String})
        .with_columns(is_bot=is_bot)
        .select(
            browser=pl.when(~pl.col("is_bot")).then(_first(_BROWSERS)).fill_null("Other"),
            device=pl.when("is_bot").then(pl.lit(BOT_DEVICE)).otherwise(device),
        )
        .rows()
    )


@cache
def _bots() -> str:
    """One pattern, which Polars compiles once and keeps."""
    listed = (crawler["pattern"] for crawler in crawleruseragents.CRAWLER_USER_AGENTS_DATA)
    return "|".join((*listed, *_OTHER_BOTS))


def _first(patterns: Mapping[str, str]) -> pl.Expr:
    return pl.coalesce(
        pl.when(pl.col("agent").str.contains(pattern)).then(pl.lit(name))
        for name, pattern in patterns.items()
    )
