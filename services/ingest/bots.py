"""A bot's name and kind. Names come from our lists, never from a log, so they are bounded."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import polars as pl

from .agents import LITERAL
from .crawlers import listed_crawlers
from .memo import Row

BOT = pl.Schema({"kind": pl.String(), "name": pl.String()})

SEARCH, AI, FEED_READER = "search", "ai", "feed_reader"
MONITOR, TOOL, OTHER = "monitor", "tool", "other"
UNLISTED = "unlisted"

# By the tags of the crawler list. A crawler with several is of the kind of its first.
_KINDS = {
    "search-engine": SEARCH,
    "ai-crawler": AI,
    "feed-reader": FEED_READER,
    "monitoring": MONITOR,
    "http-library": TOOL,
    "browser-automation": TOOL,
    "scanner": TOOL,
}
_NOT_IN_THE_LIST = {
    FEED_READER: "Liferea Reeder Newsify NetNewsWire Akregator Newsboat Newsbeuter RSSOwl QuiteRSS "
    "FeedDemon UniversalFeedParser",
    TOOL: "Ruby Java PHP Chef HTTP_Request2 libfetch portscout PostmanRuntime GuzzleHttp",
}
_HINTS = {
    FEED_READER: re.compile(r"(?i)feed|\brss"),
    MONITOR: re.compile(r"(?i)monitor|uptime|health ?check"),
    TOOL: re.compile(r"(?i)validator|checker"),
}


class _Bot(NamedTuple):
    kind: str
    name: str


def describe_bots(agents: list[str]) -> Iterable[Row]:
    """Rows of `BOT`, for agents that are known to be bots."""
    words, _ = _listed()
    found = pl.Series(agents, dtype=pl.String).str.extract_many(list(words), overlapping=True)
    return map(_bot, agents, found.to_list())


def _bot(agent: str, words_in_it: list[str]) -> _Bot:
    """A bot gives its own name first, and then those that it is like or built on."""
    words, patterns = _listed()
    matches = [(agent.find(word), -len(word), words[word]) for word in set(words_in_it)]
    for pattern, bot in patterns:
        if match := pattern.search(agent, 0, 512):
            matches.append((match.start(), -len(match[0]), bot))
    if matches:
        return min(matches)[2]
    return _Bot(
        next((kind for kind, hint in _HINTS.items() if hint.search(agent)), OTHER), UNLISTED
    )


@cache
def _listed() -> tuple[dict[str, _Bot], list[tuple[re.Pattern[str], _Bot]]]:
    words, patterns = {}, []
    for crawler in listed_crawlers():
        entry = crawler["pattern"]
        kind = next((_KINDS[tag] for tag in crawler.get("tags", ()) if tag in _KINDS), OTHER)
        if LITERAL.fullmatch(entry):
            words[re.sub(r"\\(.)", r"\1", entry)] = _Bot(kind, _name_in(entry))
        else:
            patterns.append((re.compile(entry), _Bot(kind, _name_in(entry))))
    for kind, names in _NOT_IN_THE_LIST.items():
        for name in names.split():
            if not any(word.rstrip("/") == name for word in words):
                patterns.append((re.compile(rf"(?i)^(?:fetch )?{name}\b"), _Bot(kind, name)))
    return words, patterns


def _name_in(pattern: str) -> str:
    """`[cC]laude[bB]ot` is ClaudeBot, and `Googlebot\\/` is Googlebot."""
    name = re.sub(r"\[\\s\\S\].*| \\\(.*|\(\^\| \)|\(\[\^.*", "", pattern)
    name = re.sub(r"\[(\w)\w\]", lambda letter: letter[1].upper(), name)
    name = re.sub(r"\((\w+)\|\w+\)", r"\1", name).partition("|")[0]
    return name.replace("\\", "").strip("^$/;:+-. ") or UNLISTED
