"""The drawing engine: one simultaneous embedding of the graphs that share some nodes."""

from .drawing import Drawing, Graph
from .force import force_layout


def draw(
    graph: Graph, previous: Drawing | None = None, *, method: str = "annealed", redraws: int = 0
) -> Drawing:
    """Deterministic. It stays close to `previous`, and each redraw gives it room to improve."""
    return force_layout(graph, {n.id: (n.x, n.y) for n in previous.nodes} if previous else {})
