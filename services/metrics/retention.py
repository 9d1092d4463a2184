"""Deleting old trails. Their days keep their graphs, and are frozen."""

from ..model.settings import Settings
from ..runtime.lifecycle import Lifecycle
from ..store.port import Store


def expire(store: Store, site: str, settings: Settings, lifecycle: Lifecycle) -> None:
    """Harmless to repeat, and to interrupt."""
