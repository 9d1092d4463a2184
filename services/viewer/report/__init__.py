"""One file to send: a period's findings, tables and views as a page that needs no server."""

from collections.abc import Sequence

from ...model.periods import Period
from ...model.settings import Settings
from ...store.port import Store
from .contents import gather
from .page import page_of

__all__ = ["html_report"]


def html_report(
    store: Store, site: str, period: Period, settings: Settings, notes: Sequence[str] = ()
) -> str:
    """The site has a day in the period. `notes` are printed under the totals."""
    return page_of(gather(store, site, period, settings), notes)
