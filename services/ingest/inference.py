"""Telling which site a log is of, from its referrers."""

import gzip
import io
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import polars as pl

from ..model.pages import page_of
from ..model.settings import Settings
from ..model.site import site_name
from . import combined, tally
from .lines import Splitter
from .readers import GZIP_MAGIC, READ_ERRORS, chunks_of
from .sources import find_logs
from .urls import Urls

_FILES, _BYTES = 5, 2 * 1024 * 1024


def infer_site(logs: Sequence[str], settings: Settings) -> str | None:
    """The site's address, or None where the first lines of the newest files do not tell.

    A site refers to its own assets, and from pages that are themselves in the log. Search
    engines refer to pages, and from their home page.
    """
    paths = [s.path for s in find_logs(logs) if s.path and s.size and not s.is_stream]
    if not paths:
        return None
    lines = pl.concat(Splitter().feed(_start_of(path)) for path in paths[-_FILES:])
    requests = combined.parse(lines).drop_nulls(["method", "target"])
    urls = Urls(settings, "")
    targets = {target: urls.target(target) for target in requests["target"].unique()}
    pages = {page for page, _ in targets.values()} - {"", "/"}

    votes: Counter[str] = Counter()
    origins: Counter[tuple[str, str]] = Counter()
    referrals = requests.drop_nulls("referrer").group_by("referrer", "target").len()
    for referrer, target, count in referrals.sort("referrer", "target").rows():
        with suppress(ValueError):
            url = urlsplit(referrer)
            origin = f"{url.scheme}://{url.netloc.rpartition('@')[2].lower()}"
            if targets[target][1] == tally.ASSET or page_of(url.path) in pages:
                name = site_name(origin)
                votes[name] += count
                origins[name, origin] += count
    for name, count in votes.most_common(1):
        if 2 * count > votes.total():
            return next(origin for (of, origin), _ in origins.most_common() if of == name)
    return None


def _start_of(path: Path) -> bytes:
    """A file that cannot be read is reported when it is ingested."""
    with suppress(*READ_ERRORS), io.BufferedReader(io.FileIO(path)) as file:
        content = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP_MAGIC else file
        return next(chunks_of(content, _BYTES))
    return b""
