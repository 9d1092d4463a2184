"""The disk tree."""

from .base import Line, Placed, Shape, Versioned

Columns = dict[str, list[float | None]]


class TreeNode(Placed):
    page: str
    title: str
    parent: int | None
    folded: int
    """For a fold, the number of pages that it stands for."""
    kept: bool
    linked: bool
    way: Line


class Polygon(Shape):
    layer: str
    parent: int
    points: Line


class Slice(Shape):
    """Its lists are in the order of the nodes."""

    period: str | None
    values: Columns
    marks: Columns
    polygons: list[Polygon]


class Scale(Shape):
    layer: str
    low: float
    high: float
    steps: list[float]


class Disagreement(Shape):
    page: str
    clicks: int
    distance: float
    score: float
    favoured: str
    local_share: float
    global_share: float


class TreeTotals(Shape):
    pages: int
    kept: int
    folded: int
    deepest: int


class PatternGroup(Shape):
    name: str
    about: str


class Pattern(Shape):
    kind: str
    about: str
    found: int
    groups: list[PatternGroup]
    members: dict[str, int]
    """Each page's place in `groups`."""
    rules: list[dict[str, str | float]]


class Tree(Versioned):
    """Without pages, `nodes` is empty and the fields that describe them are left out."""

    radius: float
    concepts: list[str]
    expression: str | None
    disagreement: list[Disagreement]
    nodes: list[TreeNode]
    root: str | None = None
    rings: list[float] | None = None
    scale: float | None = None
    scales: dict[str, Scale] | None = None
    slices: list[Slice] | None = None
    totals: TreeTotals | None = None
    pattern: Pattern | None = None
