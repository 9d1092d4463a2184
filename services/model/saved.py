"""Named views: states of the page, kept for others to open."""

import hashlib
import unicodedata
from dataclasses import dataclass

MAX_VIEWS = 200  # for each site
MAX_NAME = 80
MAX_QUERY = 8000  # proxies commonly refuse a longer address


@dataclass(frozen=True, slots=True)
class SavedView:
    id: str
    name: str
    query: str  # the page's state, as the query of its address
    saved: float  # when, in seconds since 1970


def id_of(name: str) -> str:
    """Names that differ only in case are one name."""
    folded = unicodedata.normalize("NFC", name.casefold())
    return hashlib.blake2b(folded.encode(), digest_size=8).hexdigest()
