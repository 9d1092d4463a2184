"""Betweenness, PageRank and communities. A graph is a matrix of weights, from row to column."""

import numpy as np
import rustworkx
from numpy.typing import NDArray
from scipy import sparse

Values = NDArray[np.float64]

DAMPING = 0.85
_EXACT_STEPS = 2_000_000  # nodes times arrows, which is what exact betweenness costs
_FEWEST_SAMPLES = 16


def pagerank(graph: sparse.csr_array) -> Values:
    """Weighted; it sums to 1. On the matrix, as building a library's graph takes longer."""
    count = graph.shape[0]
    sent = graph.sum(axis=1)
    onward = graph.T.tocsr() @ sparse.diags_array(DAMPING / np.where(sent > 0, sent, 1))
    rank: Values = np.full(count, 1 / count)
    for _ in range(200):
        before, rank = rank, onward @ rank
        rank += (1 - rank.sum()) / count  # the jumps, and what dead ends would lose
        if np.abs(rank - before).sum() < 1e-9:
            break
    return rank


def betweenness(graph: sparse.csr_array) -> tuple[Values, int | None]:
    """The share of shortest paths, by arrows followed, that pass through each node.

    Also how many nodes it was estimated from, or None where it is exact.
    """
    count = graph.shape[0]
    if count * graph.nnz > _EXACT_STEPS:
        samples = min(count, max(_FEWEST_SAMPLES, _EXACT_STEPS // (2 * graph.nnz)))
        return sampled_betweenness(graph, samples), samples if samples < count else None
    exact = rustworkx.PyDiGraph()
    exact.add_nodes_from(range(count))
    exact.add_edges_from_no_data(list(zip(*(e.tolist() for e in graph.nonzero()), strict=True)))
    # On one thread, so that the sums come in one order.
    shares = rustworkx.digraph_betweenness_centrality(exact, parallel_threshold=count + 1)
    return np.array([shares[node] for node in range(count)]), None


def sampled_betweenness(graph: sparse.csr_array, samples: int) -> Values:
    """Geisberger, Sanders and Schultes' linear scaling, which does not flatter the neighbours
    of the sampled nodes as plain sampling does."""
    count = graph.shape[0]
    starts = np.random.default_rng(0).choice(count, samples, replace=False)
    forward = (graph > 0).astype(np.float64).tocsr()
    backward = forward.T.tocsr()
    paths = _dependencies(forward, backward, starts) + _dependencies(backward, forward, starts)
    return paths * count / samples / max(1, (count - 1) * (count - 2))  # type: ignore[no-any-return]


def _dependencies(
    forward: sparse.csr_array, backward: sparse.csr_array, starts: NDArray[np.int64]
) -> Values:
    """Brandes' two sweeps, from all starts at once. A cell is a start and a node."""
    count = forward.shape[0]
    rows = np.arange(len(starts) + 1) * count

    def spread(
        cells: NDArray[np.int64], values: Values, along: sparse.csr_array
    ) -> tuple[NDArray[np.int64], Values]:
        ends = np.searchsorted(cells // count, np.arange(len(rows)))
        reached = sparse.csr_array((values, cells % count, ends), (len(starts), count)) @ along
        return np.repeat(rows[:-1], np.diff(reached.indptr)) + reached.indices, reached.data

    depth, paths, onward = np.full(rows[-1], -1, np.int32), np.zeros(rows[-1]), np.zeros(rows[-1])
    cells, ways = rows[:-1] + starts, np.ones(len(starts))
    levels: list[NDArray[np.int64]] = []
    while len(cells):
        depth[cells], paths[cells] = len(levels), ways
        levels.append(cells)
        cells, ways = spread(cells, ways, forward)
        new = depth[cells] < 0
        cells, ways = cells[new], ways[new]
    for level in range(len(levels) - 1, 1, -1):
        cells = levels[level]
        cells, shares = spread(cells, (1 / level + onward[cells]) / paths[cells], backward)
        above = depth[cells] == level - 1
        onward[cells[above]] = shares[above] * paths[cells[above]]
    total: Values = (onward * depth).reshape(-1, count).sum(axis=0) + 0.0
    return total


def communities(graph: sparse.csr_array) -> NDArray[np.int64]:
    """Louvain's, with directions ignored. They are numbered from 1, the largest first."""
    import networkx  # slow to import, and every command imports this module

    both = networkx.from_scipy_sparse_array(graph + graph.T)
    found = networkx.community.louvain_communities(both, seed=0, threshold=1e-4)
    numbers = np.zeros(graph.shape[0], np.int64)
    for number, members in enumerate(sorted(found, key=lambda m: (-len(m), min(m))), 1):
        numbers[list(members)] = number
    return numbers
