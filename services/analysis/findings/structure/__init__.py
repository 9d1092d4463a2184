"""Findings about how a period's concepts, pages and links hang together. None needs a history."""

from concurrent.futures import ThreadPoolExecutor

from ....model.periods import Period
from ....store.port import Store
from ..finding import Finding
from .affinity import affinities
from .balance import imbalances
from .borrowed import borrowings
from .broken_links import broken_links
from .odd_links import odd_links
from .sample import read_sample
from .scope import Scope
from .sums import read_sums


def structural_findings(store: Store, site: str, period: Period) -> list[Finding]:
    """The strongest few of each kind. What it reads is bounded, however long the period."""
    found: list[Finding] = []
    # No snapshot: on Neo4j it waits for the writer, and no finding hangs on one batch.
    with store.reading(site) as reader, ThreadPoolExecutor(1) as pool:
        scope = Scope(reader, period)
        # Trails are the slowest to read, and most of that is the store's time, not Python's.
        trails = pool.submit(read_sample, store, scope)
        if sums := read_sums(scope):
            found += borrowings(scope, sums)
            # A concept that is read for another's sake is not sought.
            borrowers = {finding.concepts[0] for finding in found}
            found += imbalances(scope, sums, not_sought=borrowers)
        if sample := trails.result():
            for detector in affinities, odd_links, broken_links:
                found += detector(scope, sample)
    return found
