"""Each format's escapes are respelled as nginx's `\\xHH`, which `unescape` decodes."""

import re
from collections.abc import Callable

import polars as pl

_RESPELLED = {
    "\\\\": r"\x5C",
    '\\"': r"\x22",
    r"\b": r"\x08",
    r"\t": r"\x09",
    r"\n": r"\x0A",
    r"\v": r"\x0B",
    r"\r": r"\x0D",
    ' "" [': " - [",  # Apache's empty user name
}
_BYTE = re.compile(rb"\\x([0-9a-fA-F]{2})")
_CODE_UNITS = re.compile(r"(?:\\u[0-9a-fA-F]{4})+")
# Go escapes the last three wherever they stand, so they are worth the quick path.
_USUAL_IN_JSON = {r"\/": "/", r"\f": "\f", r"\u0026": "&", r"\u003c": "<", r"\u003e": ">"}


def respell(texts: pl.Series) -> pl.Series:
    """Respell the escapes that Apache and JSON share. Afterwards every quote is a delimiter."""
    has_escapes = texts.str.contains("\\", literal=True)
    odd = (has_escapes | texts.str.contains(' "" [', literal=True)).arg_true()
    if odd.is_empty():
        return texts
    return texts.clone().scatter(odd, texts.gather(odd).str.replace_many(_RESPELLED))


def from_json(texts: pl.Series) -> pl.Series:
    """Decode the escapes of JSON that `respell` leaves."""
    if not texts.str.contains("\\", literal=True).any():
        return texts
    texts = texts.str.replace_many(_USUAL_IN_JSON)
    return mend(texts, texts.str.contains(r"\u", literal=True), _from_code_units)


def mend(texts: pl.Series, where: pl.Series, how: Callable[[str], str | None]) -> pl.Series:
    """Put the odd values through Python, each distinct one once."""
    odd = texts.filter(where).unique()
    if odd.is_empty():
        return texts
    return texts.replace(odd, pl.Series([how(text) for text in odd.to_list()], dtype=pl.String))


def unescape(text: str) -> str:
    """Decode `\\xHH` escapes. Bytes that spell no UTF-8 stay escapes."""
    if "\\" not in text:
        return text
    raw = _BYTE.sub(lambda escape: bytes([int(escape[1], 16)]), text.encode())
    return raw.decode(errors="backslashreplace")


def _from_code_units(text: str) -> str:
    def decode(units: re.Match[str]) -> str:
        raw = bytes.fromhex(units[0].replace(r"\u", ""))
        return raw.decode("utf-16-be", errors="replace").replace("\\", r"\x5C")

    return _CODE_UNITS.sub(decode, text)
