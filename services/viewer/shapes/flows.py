"""Flows between concepts. A concept that is null stands for the pages that hold none."""

from datetime import date
from typing import Literal

from .base import Shape, Versioned


class FlowTotals(Shape):
    views: int
    stays: int
    """Runs of views on one concept: `sessions` + `moves`."""
    within: int
    """Transitions that stay on a concept: `views` - `stays`."""
    sessions: int
    moves: int
    """Transitions to another concept."""
    pairs: int
    """Ordered pairs of concepts with a move."""


class WithoutFlows(Shape):
    """Days of an earlier version that are left out."""

    frozen: list[date]
    waiting: list[date]


class FlowConcept(Shape):
    name: str | None
    views: int
    stays: int
    entries: int
    moves_in: int
    within: int
    moves_out: int
    exits: int
    small: bool
    """It is folded, unless it is the `concept` asked for."""


class Entry(Shape):
    origin: str
    concept: str | None
    count: int


class Move(Shape):
    source: str | None
    target: str | None
    count: int


class FlowNode(Shape):
    column: Literal["from", "read", "next"]
    kind: Literal["origin", "moved", "concept", "folded", "none", "exit"]
    name: str | None
    """Of an origin or a concept."""
    count: int
    y: float
    height: float
    thickness: float
    """Of its ribbons together, which are centred on it."""


class Ribbon(Shape):
    """Its ends are places in `nodes`, with the heights of its upper edge there."""

    source: int
    target: int
    count: int
    source_y: float
    target_y: float
    thickness: float


class Diagram(Shape):
    height: float
    nodes: list[FlowNode]
    ribbons: list[Ribbon]


class Diagrams(Shape):
    sessions: Diagram
    moves: Diagram
    """Without entries and exits."""


class Flows(Versioned):
    totals: FlowTotals
    without_flows: WithoutFlows
    concepts: list[FlowConcept]
    entries: list[Entry]
    moves: list[Move]
    folded: int
    """How many concepts are drawn as one."""
    diagrams: Diagrams
