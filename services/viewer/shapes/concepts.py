"""The views of concepts."""

from datetime import date
from typing import Literal

from .base import Box, Line, Placed, Shape, Versioned

GraphName = Literal["pages", "users"]


class ConceptNode(Placed):
    id: str
    r: float
    gross_r: float
    interest: float
    """Net of the concepts in `without`."""
    without: list[str]
    presence: float
    consultation: float
    gross_interest: float
    pages: int
    visitors: int


class ConceptEdge(Shape):
    source: str
    target: str
    curve: Line
    """A cubic Bézier spline of 3k+1 points."""
    graphs: list[GraphName]
    weights: dict[GraphName, float]
    ranks: dict[GraphName, int]
    hidden: list[GraphName]
    shared_pages: int
    gross_users: int
    net_users: int
    net_interest_a: float
    net_interest_b: float
    expected_users: float
    lift: float | None


class ConceptGroup(Shape):
    concepts: list[str]
    presence: float
    consultation: float
    gross_interest: float
    net_interest: float


class Concepts(Versioned):
    days: int
    backbone: int
    """The edges of each graph whose rank is below this are drawn."""
    weigh: str
    redraws: int
    heaviest: dict[GraphName, float]
    nodes: list[ConceptNode]
    edges: list[ConceptEdge]
    group: ConceptGroup | None
    unknown: list[str]


class ExploredPage(Box):
    page: str
    title: str
    label: str
    visitors: int
    views: int
    shared: bool
    presence_a: float
    presence_b: float


class ExploredTransition(Shape):
    source: str
    target: str
    count: int
    points: Line


class ExplorationTotals(Shape):
    pages: int
    views: int
    consultation_a: float
    consultation_b: float
    shared_pages: int
    shared_views: int
    shared_consultation_a: float
    shared_consultation_b: float
    transitions: int
    transitions_among_drawn: int
    site_views: int


class Exploration(Shape):
    a: str | None
    b: str | None
    concepts: list[str]
    totals: ExplorationTotals
    width: float
    height: float
    unlinked_y: float | None
    nodes: list[ExploredPage]
    edges: list[ExploredTransition]


class Series(Shape):
    name: str
    interest: list[float | None]
    """For each of `days`; null where there is no figure."""
    overall: float | None


class Interest(Shape):
    format: int
    per: Literal["day", "view"]
    days: list[date]
    views: list[int | None]
    concepts: list[Series]
    today: date
