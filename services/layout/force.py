"""A force layout: a spring between every two nodes, relaxed by stress majorisation."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from .drawing import Drawing, DrawnNode, Graph, Point, straight

Floats = NDArray[np.float64]

LARGEST_RADIUS = 34.0
SMALLEST_RADIUS = 4.0  # a node without weight can still be seen
_GAP = 48.0  # between two discs, so that their edge shows
_SPACING = 105.0  # the side of the square that each node is given
_SHORTEST = 0.6  # the heaviest edge's spring, as a part of that of two nodes with no edge
# How hard a node is held to its previous place, against all of its springs together. A nearly
# complete graph has many layouts that are almost as good, and would wander among them.
_LOYALTY = 0.25
_STEPS = 300
_SETTLED = 0.02


def force_layout(
    graph: Graph, previous: Mapping[str, Point] | None = None, seed: int = 0
) -> Drawing:
    """Straight edges, and discs that never overlap. Nodes start from their `previous` places."""
    if not graph.nodes:
        return Drawing((), ())
    radii = _radii(graph)
    lengths = _spring_lengths(graph)
    previous = previous or {}
    places = _start(graph, previous, np.random.default_rng(seed))
    loyalty = np.array([[_LOYALTY * (node.id in previous)] for node in graph.nodes])
    if len(places) > 1:
        places = _separate(_relax(places, lengths, loyalty), radii)
    places -= places.mean(axis=0)
    nodes = {
        node.id: DrawnNode(node.id, round(x, 2), round(y, 2), round(r, 2))
        for node, (x, y), r in zip(graph.nodes, places.tolist(), radii.tolist(), strict=True)
    }
    edges = tuple(straight(nodes[edge.source], nodes[edge.target]) for edge in graph.edges)
    return Drawing(tuple(nodes.values()), edges)


def _radii(graph: Graph) -> Floats:
    weights = np.array([node.weight for node in graph.nodes], dtype=float)
    radii: Floats = LARGEST_RADIUS * np.sqrt(weights / (weights.max() or 1))
    return np.maximum(radii, SMALLEST_RADIUS)


def _spring_lengths(graph: Graph) -> Floats:
    index = {node.id: i for i, node in enumerate(graph.nodes)}
    weights = np.zeros((len(index), len(index)))
    for edge in graph.edges:
        weights[index[edge.source], index[edge.target]] = edge.weight
    weights = np.maximum(weights, weights.T)
    pull = np.sqrt(weights / (weights.max() or 1))
    lengths: Floats = _SPACING * np.sqrt(len(index) + 2) * (1 - (1 - _SHORTEST) * pull)
    return lengths


def _start(graph: Graph, previous: Mapping[str, Point], random: np.random.Generator) -> Floats:
    places = random.normal(scale=_SPACING, size=(len(graph.nodes), 2))
    for i, node in enumerate(graph.nodes):
        if node.id in previous:
            # A trace of noise parts nodes that come in on one spot or one line.
            places[i] = previous[node.id] + places[i] * 1e-4
    return places


def _distances(places: Floats) -> Floats:
    """Infinite from a node to itself, so that it exerts no force on itself."""
    x, y = places.T
    distances: Floats = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2) + 1e-9
    np.fill_diagonal(distances, np.inf)
    return distances


def _pushes(places: Floats, strength: Floats) -> Floats:
    """For each node i, the sum over j of strength[i, j] × (place i − place j)."""
    pushes: Floats = strength.sum(axis=1, keepdims=True) * places - strength @ places
    return pushes


def _relax(places: Floats, lengths: Floats, loyalty: Floats) -> Floats:
    home: Floats = places - places.mean(axis=0)
    places = home
    for _ in range(_STEPS):
        # The Guttman transform, which never raises the springs' energy.
        relaxed = _pushes(places, lengths / _distances(places)) / len(places)
        before, places = places, relaxed + loyalty * (home - relaxed)
        if np.abs(places - before).max() < _SETTLED:
            break
    return places


def _separate(places: Floats, radii: Floats) -> Floats:
    needed = radii[:, None] + radii + _GAP
    for _ in range(_STEPS):
        crowding = np.maximum(needed / _distances(places) - 1, 0)
        if crowding.max() < 0.01:
            break
        places = places + _pushes(places, crowding) / 3
    # Pushing may not finish in a crowd; enlarging always does.
    return places * max(1.0, float((needed / _distances(places)).max()))
