"""Which page a URL names."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from urllib.parse import unquote_plus

INDEX_FILES = ("index.html", "index.htm", "index.php")

_ESCAPES = re.compile(r"(?:%(?!2[fF])[0-9a-fA-F]{2})+")
_SLASHES = re.compile(r"/{2,}")
_PLACEHOLDER = re.compile(r"\{\w+\}")
_REST = re.compile(r"\{\w+\.\.\.\}$")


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


def kinds_of_assets(assets: Iterable[str]) -> tuple[list[str], list[str]]:
    """Extensions and file names. An entry with a dot inside, such as min.js, is both."""
    extensions = [entry for asset in assets if (entry := asset.lower().lstrip("*."))]
    return extensions, [entry for entry in extensions if "." in entry]


def asset_endings(assets: Iterable[str]) -> tuple[str, ...]:
    """What an asset's path ends in, in lower case."""
    extensions, names = kinds_of_assets(assets)
    return (*(f".{extension}" for extension in extensions), *(f"/{name}" for name in names))


def rewritten(page: str, rules: Sequence[str]) -> str:
    """The first rule that the page's path matches, with the page's query; else the page."""
    if not rules:
        return page
    path, mark, query = page.partition("?")
    for rule in rules:
        name, pattern = compiled_rule(rule)
        if pattern.fullmatch(path):
            return name + mark + query
    return page


@lru_cache(maxsize=4096)
def compiled_rule(rule: str) -> tuple[str, re.Pattern[str]]:
    """A rewrite rule's page, and the paths that it stands for. Raises `ValueError`.

    `{name}` is any text within one segment, and a final `{name...}` is all the rest.
    """
    name = page_of(rule)
    start = _REST.sub("", name)
    pieces = _PLACEHOLDER.split(start)
    if not rule.startswith("/") or pieces == [name] or re.search("[{}]", "".join(pieces)):
        raise ValueError(f"{rule!r} is no rule such as /user/{{id}} or /files/{{path...}}")
    if re.search("[?#]", rule):
        raise ValueError(f"{rule!r} has a query or a fragment, but rules are for paths")
    first, *others = map(re.escape, pieces)
    # Each but the last takes its earliest end for good, so that no path makes matching slow.
    inner = "".join(f"(?>[^/]+?{piece})" for piece in others[:-1])
    last = "".join(f"[^/]+{piece}" for piece in others[-1:])
    return name, re.compile(first + inner + last + (".+" if start != name else ""), re.DOTALL)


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
