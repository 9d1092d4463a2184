"""Lines in the combined log format, whatever the locale."""

import re
from datetime import UTC, datetime
from functools import lru_cache

from .clients import Client

Line = tuple[int, str]  # seconds since 1970, and the text with its line end

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_STAMP = re.compile(rf"\[(\d\d)/({'|'.join(_MONTHS)})/(\d{{4}}):(\d\d):(\d\d):(\d\d) \+0000\]")


def line(time: int, client: Client, request: str, status: int, size: int, referrer: str) -> Line:
    return time, (
        f"{client.address} - {client.user} {_stamp(time)} "
        f'"{request} HTTP/2.0" {status} {size} "{referrer}" "{client.agent}"\n'
    )


def moved(entry: Line, seconds: int) -> Line:
    """The same request, that much later."""
    time, text = entry[0] + seconds, entry[1]
    return time, _STAMP.sub(_stamp(time), text, count=1)


def last_time(text: str) -> int | None:
    """The time of the last line in a stretch of log."""
    stamps = _STAMP.findall(text)
    if not stamps:
        return None
    day, month, year, *clock = stamps[-1]
    hour, minute, second = map(int, clock)
    moment = datetime(int(year), _MONTHS.index(month) + 1, int(day), hour, minute, second, 0, UTC)
    return int(moment.timestamp())


def _stamp(time: int) -> str:
    minute, second = divmod(time, 60)
    return f"[{_minute(minute)}:{second:02} +0000]"


@lru_cache(maxsize=2048)
def _minute(minute: int) -> str:
    moment = datetime.fromtimestamp(minute * 60, UTC)
    return f"{moment.day:02}/{_MONTHS[moment.month - 1]}/{moment.year}:{moment:%H:%M}"
