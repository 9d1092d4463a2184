"""Reading the files that users write, however their editor saved them."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

from ..model.errors import FootfallError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def encoding_of(content: bytes) -> str:
    """By its byte-order mark, or the zero bytes of UTF-16; otherwise UTF-8."""
    for marks, name in _MARKS:
        if content.startswith(marks):
            return name
    if b"\0" in content[:2]:
        return "utf-16-le" if content[0] else "utf-16-be"
    return "utf-8-sig"


def read_text(path: Path, what: str) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise FootfallError(f"cannot read the {what} {path}: {error.strerror}") from error
    try:
        text = content.decode(encoding_of(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise FootfallError(
            f"{path}, line {line}, is not UTF-8. Save the file as UTF-8."
        ) from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: Path, what: str) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path, what))
    except tomllib.TOMLDecodeError as error:
        raise FootfallError(f"the {what} {path} is not valid TOML: {error}") from error
