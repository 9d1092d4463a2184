"""What is wrapped around a line on its way to a file: Docker, CRI and syslog."""

import json

import polars as pl

from .escapes import mend
from .fields import on_all_cores
from .times import CLOCK, ISO_DATE, MONTHS

_STAMP = rf"{ISO_DATE}T{CLOCK}(?:\.[0-9]+)?(?:Z|[+-][0-9:]{{4,5}})"
_DOCKER = r'^\{ ?"log": ?"'
_CRI = rf"^{_STAMP} std(?:out|err) [FP](?: |$)"
_SYSLOG = (
    rf"^(?:(?:<[0-9]{{1,3}}>)?(?:(?:{MONTHS}) [ 0-9]?[0-9] {CLOCK}(?:\.[0-9]+)?|{_STAMP})"
    r" (?:[0-9A-Za-z_.:-]*[0-9A-Za-z] )?[0-9A-Za-z_./@-]+(?:\[[0-9]+\])?: +"
    r"|(?:[0-9]+ )?<[0-9]{1,3}>1 (?:[^ ]+ ){5}(?:-|(?:\[(?:[^\]\\]|\\.)*\])+) \x{FEFF}?)"
)
START = f"{_DOCKER}|{_CRI}|{_SYSLOG}"
_DOCKER_PART_BYTES = 16 * 1024
# A decoder fails a whole block for one bad line, so it gets only lines that are surely valid.
_STRING = r'"(?:[^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-cefA-CEF][0-9a-fA-F]{3})*"'
_VALUE = rf"(?:{_STRING}|\{{{_STRING}:{_STRING}(?:,{_STRING}:{_STRING})*\}})"
_PLAIN_DOCKER = rf'^\{{"log": ?{_STRING}(?:, ?"(?:stream|time|attrs)": ?{_VALUE})*\}}$'


def unwrap(texts: pl.Series) -> tuple[pl.Series, list[str]]:
    """The lines inside, and the envelopes that were found.

    A runtime splits a very long line. Its parts before the last become null: one of them could
    read as a whole line with other fields.
    """
    found: list[str] = []
    if not texts.str.contains(START).any():
        return texts, found
    for name, start, open_up in (
        ("Docker", _DOCKER, _from_docker),
        ("CRI", _CRI, _from_cri),
        ("syslog", _SYSLOG, _from_syslog),
    ):
        if (fits := texts.str.contains(start).fill_null(False)).any():
            found.append(name)
            if fits.all():
                texts = open_up(texts)
            else:
                texts = open_up(texts.set(~fits, None)).zip_with(fits, texts)
    return texts, found


def _from_docker(texts: pl.Series) -> pl.Series:
    plain = pl.when(pl.col("text").str.contains(_PLAIN_DOCKER)).then("text")
    line = plain.str.json_decode(pl.Struct({"log": pl.String})).struct.field("log")
    lines = on_all_cores(texts, line)
    if (is_odd := lines.is_null() & texts.is_not_null()).any():
        lines = lines.zip_with(~is_odd, mend(texts, is_odd, _decoded))
    is_part = ~lines.str.ends_with("\n") & (lines.str.len_bytes() >= _DOCKER_PART_BYTES)
    if is_part.any():
        lines = lines.set(is_part.fill_null(False), None)
    return lines.str.strip_chars_end("\r\n")


def _decoded(record: str) -> str | None:
    try:
        return str(json.loads(record, strict=False)["log"]).encode(errors="replace").decode()
    except (ValueError, RecursionError):
        return None


def _from_cri(texts: pl.Series) -> pl.Series:
    words = texts.str.splitn(" ", 4).struct.unnest()
    line = pl.when(pl.col("field_2") == "F").then(pl.col("field_3").fill_null(""))
    return words.select(line.alias(texts.name)).to_series()


def _from_syslog(texts: pl.Series) -> pl.Series:
    return texts.str.replace(_SYSLOG, "")
