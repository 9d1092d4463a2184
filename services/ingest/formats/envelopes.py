"""What is wrapped around a line on its way to a file: Docker, CRI and syslog."""

import json

import polars as pl

from .escapes import USUAL_IN_JSON, mend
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
_UNESCAPED = {"\\\\": "\\", '\\"': '"', r"\t": "\t", r"\r": "\r", r"\n": "\n"} | USUAL_IN_JSON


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
    is_whole = texts.str.contains(r'^\{ ?"log": ?"(?:[^"\\]|\\.)*"(?:, ?".*)?\} *$')
    escaped = texts.str.extract(r'^\{ ?"log": ?"(?:[^"\\]|\\.)*', 0).str.replace(_DOCKER, "")
    escaped = escaped.set(~is_whole.fill_null(False), None)
    is_odd = escaped.str.contains(r"\\b|\\u(?:[^0]|0[^0]|00[^23]|002[^6]|003[^ce])")
    lines = escaped.str.replace_many(_UNESCAPED)
    if is_odd.any():
        lines = mend(escaped, is_odd, _decoded).zip_with(is_odd.fill_null(False), lines)
    is_part = ~lines.str.ends_with("\n") & (lines.str.len_bytes() >= _DOCKER_PART_BYTES)
    return lines.set(is_part.fill_null(False), None).str.strip_chars_end("\r\n")


def _decoded(escaped: str) -> str | None:
    try:
        return str(json.loads(f'"{escaped}"', strict=False)).encode(errors="replace").decode()
    except ValueError:
        return None


def _from_cri(texts: pl.Series) -> pl.Series:
    words = texts.str.splitn(" ", 4).struct.unnest()
    line = pl.when(pl.col("field_2") == "F").then(pl.col("field_3").fill_null(""))
    return words.select(line.alias(texts.name)).to_series()


def _from_syslog(texts: pl.Series) -> pl.Series:
    return texts.str.replace(_SYSLOG, "")
