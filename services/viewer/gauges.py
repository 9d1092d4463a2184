"""The gauges that are read from the store when Prometheus asks."""

from ..store.port import Store
from .catalogue import Catalogue


class Gauges:
    def __init__(self, store: Store, catalogue: Catalogue) -> None:
        self._store, self._catalogue = store, catalogue

    async def refresh(self) -> None:
        """Never raises for a store that is away."""
