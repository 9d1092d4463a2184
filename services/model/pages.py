"""Which page a URL names."""

import re
import unicodedata
from collections.abc import Collection
from urllib.parse import unquote_plus

INDEX_FILES = ("index.html", "index.htm", "index.php")

_ESCAPES = re.compile(r"(?:%(?!2[fF])[0-9a-fA-F]{2})+")
_SLASHES = re.compile(r"/{2,}")


def page_of(target: str, keep_query: Collection[str] = ()) -> str:
    """The page of a request target: a path, perhaps with a query and a fragment."""
    path, _, query = target.partition("#")[0].partition("?")
    page = page_of_path(_decode(path).replace("%2f", "%2F"))
    kept = sorted(
        _decode(parameter.replace("+", " "))
        for parameter in (query.split("&") if keep_query else ())
        if parameter and _is_kept(parameter, keep_query)
    )
    return f"{page}?{'&'.join(kept)}" if kept else page


def page_of_path(path: str) -> str:
    """The page of a path that is already decoded, such as a file's below the document root."""
    path = _SLASHES.sub("/", "/" + unicodedata.normalize("NFC", path))
    folder, _, name = path.removesuffix("/").rpartition("/")
    return (folder if name in INDEX_FILES else f"{folder}/{name}") or "/"


def _is_kept(parameter: str, keep_query: Collection[str]) -> bool:
    return "*" in keep_query or unquote_plus(parameter.partition("=")[0]) in keep_query


def _decode(text: str) -> str:
    return _ESCAPES.sub(_decode_run, text)


def _decode_run(run: re.Match[str]) -> str:
    """Decode the escapes that spell UTF-8; the others stay escapes."""
    data = bytes.fromhex(run[0].replace("%", ""))
    return with_bytes_escaped(data.decode(errors="surrogateescape"))


def with_bytes_escaped(text: str) -> str:
    """Spell as percent-escapes the bytes that `surrogateescape` could not decode."""
    return "".join(f"%{ord(c) - 0xDC00:02X}" if "\udc80" <= c <= "\udcff" else c for c in text)
