"""The common and combined log formats."""

import re

import polars as pl

_MONTHS = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
_CLOCK = "(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9] [+-](?:[01][0-9]|2[0-3])[0-5][0-9]"
_ANY_DATE = f"[0-9]{{2}}/(?:{_MONTHS})/[12][0-9]{{3}}"
# Dates that exist in every year, so that a pattern alone can vouch for them.
_SURE_DATE = (
    f"(?:(?:0[1-9]|1[0-9]|2[0-8])/(?:{_MONTHS})|(?:29|30)/(?:{_MONTHS.replace('Feb|', '')})"
    "|31/(?:Jan|Mar|May|Jul|Aug|Oct|Dec))/2[0-9]{3}"
)
_ADDRESS = r"[0-9A-Za-z_.:%/\[\]-]+"
# A user name may hold spaces only after an empty identity. Otherwise a virtual host or a syslog
# prefix would pass for the client, and all visitors for one.
_WHO = rf'{_ADDRESS} (?:[^ "]+ [^ "]+|- [^-"\[][^"\[]*)'
_ANSWER = "[0-9]{3} (?:[0-9]+|-)"
_LINE = (
    rf'^{_WHO} \[{_ANY_DATE}:{_CLOCK}\] "[^"]*" {_ANSWER}'
    r'(?: "[^"]*" "[^"]*"(?:[ \t].*)?|[ \t]+[^" \t].*|[ \t]*)$'
)
_START = re.compile(rf"{_WHO} \[[0-9]")

# Apache's escapes, as nginx spells them. Afterwards every quote is a delimiter.
_RESPELLED = {
    "\\\\": r"\x5C",
    '\\"': r"\x22",
    r"\b": r"\x08",
    r"\t": r"\x09",
    r"\n": r"\x0A",
    r"\v": r"\x0B",
    r"\r": r"\x0D",
    ' "" [': " - [",  # an empty user name
}
_ESCAPE = re.compile(rb"\\x([0-9a-fA-F]{2})")

FIELDS = ("address", "user", "time", "method", "target", "status", "referrer", "agent")
"""What `parse` adds to a block. Texts still hold their `\\xHH` escapes."""


def is_get_of(path: str) -> pl.Expr:
    """True only for lines that `parse` accepts, and that GET a path matching this pattern.

    It takes nothing apart, so it is several times faster than `parse`. It may miss odd lines.
    """
    return pl.col("text").str.contains(
        rf'^{_ADDRESS} - [^ "\\]+ \[{_SURE_DATE}:{_CLOCK}\] "GET {path}(?:\?[^ "\\]*)?'
        rf' HTTP/[0-9.]+" {_ANSWER}(?: "[^"\\]*" "[^"\\]*"(?: .*)?)?$'
    )


def parse(block: pl.DataFrame) -> pl.DataFrame:
    """Add `FIELDS` to a block of lines.

    `time` is null for a line that is not in this format, `method` for one whose request is no
    HTTP, and `referrer` and `agent` in the common format.
    """
    text = pl.col("text")
    front, request, answer, referrer, _, agent = (pl.col(f"field_{i}") for i in range(6))
    stamp = front.str.slice(-28, 26).str.to_datetime("%d/%b/%Y:%H:%M:%S %z", strict=False)
    who = front.str.head(-30).str.splitn(" ", 3).struct
    has_agent = answer.str.contains(f"^ {_ANSWER} $")
    words = request.str.replace(r" HTTP/[0-9.]+$", "").str.splitn(" ", 2).struct
    return (
        block.lazy()
        .with_columns(text.str.replace_many(_RESPELLED))
        .with_columns(parts=pl.when(text.str.contains(_LINE)).then(text).str.split_exact('"', 5))
        .unnest("parts")
        .with_columns(time=stamp.dt.epoch("s"))
        .select(
            *block.columns,
            address=who.field("field_0"),
            user=who.field("field_2"),
            time=pl.when(pl.col("time") >= 0).then("time"),
            method=pl.when(request.str.contains("^[A-Z][A-Z_-]* [^ ]")).then(
                words.field("field_0")
            ),
            target=words.field("field_1"),
            status=answer.str.slice(1, 3).cast(pl.Int16, strict=False),
            referrer=pl.when(has_agent).then(referrer),
            agent=pl.when(has_agent).then(agent),
        )
        .collect(engine="in-memory")
    )


def is_whole(line: pl.DataFrame, before: pl.DataFrame) -> bool:
    """Whether a line that lacks its newline says all that it ever will.

    A combined line that is cut after the size reads as a common one, by another visitor. So a
    common line is believed only where the lines before it are common too.
    """
    last = parse(line).drop_nulls("time")
    if last.is_empty():
        return False
    agents = parse(before).drop_nulls("time")["agent"]
    return last["agent"][0] is not None or 0 < len(agents) == agents.null_count()


def starts_a_line(text: str) -> bool:
    return _START.match(text) is not None


def unescape(text: str) -> str:
    """Decode `\\xHH` escapes. Bytes that spell no UTF-8 stay escapes."""
    if "\\" not in text:
        return text
    raw = _ESCAPE.sub(lambda escape: bytes([int(escape[1], 16)]), text.encode())
    return raw.decode(errors="backslashreplace")
