"""Deleting the editions that only frozen days were counted by, and the texts that none uses."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from ..model.days import bounds_of
from ..model.texts import Page
from ..runtime.lifecycle import Lifecycle
from ..store.port import Reader, Store

_AT_ONCE = 5_000


def prune_text(store: Store, site: str, first_kept: date, lifecycle: Lifecycle) -> None:
    """What may go is found without the lock, and checked again under it."""
    with store.reading(site) as reader:
        horizon = _horizon(reader, first_kept)
        names = [page.page for page in reader.pages() if _since(page, horizon) != page]
    for start in range(0, len(names), _AT_ONCE):
        if lifecycle.stop.is_set():
            return
        with store.writing(site) as writer:
            horizon, pages = _horizon(writer, first_kept), names[start : start + _AT_ONCE]
            writer.save_pages([_since(page, horizon) for page in writer.pages(pages)])

    with store.reading(site) as reader:
        unused = sorted(reader.digests() - _used(reader.pages()))
    for start in range(0, len(unused), _AT_ONCE):
        if lifecycle.stop.is_set():
            return
        with store.writing(site) as writer:
            writer.delete_texts(set(unused[start : start + _AT_ONCE]) - _used(writer.pages()))


def _horizon(reader: Reader, first_kept: date) -> int:
    """No day that can still be recomputed begins before this."""
    first = min([first_kept, *(day.day for day in reader.days() if not day.frozen)])
    return bounds_of(first, reader.site().zone)[0]


def _since(page: Page, horizon: int) -> Page:
    """The page without the editions that ended by then. It counts from the same day as before."""
    editions = page.editions
    first = sum((edition.since or 0) <= horizon for edition in editions[1:])
    # A page that was gone by then keeps its last text, which tells that it once was there.
    while first and not editions[first].digest:
        first -= 1
    if not first:
        return page
    oldest = replace(editions[first], since=editions[0].since)
    return replace(page, editions=(oldest, *editions[first + 1 :]))


def _used(pages: Iterable[Page]) -> set[str]:
    return {edition.digest for page in pages for edition in page.editions if edition.digest}
