"""The referrer graph, the sitemap, and a page's figures."""

from typing import Generic, TypeVar

from .base import Box, Placed, Shape, Versioned

T = TypeVar("T")


class ReferrerNode(Placed):
    id: str
    """A page, or a host."""
    origin: str
    section: str | None
    received: int
    sent: int
    views: int
    betweenness: float
    pagerank: float
    community: int
    radii: dict[str, float]
    """By each measure that can be a size."""


class Arrow(Shape):
    """Its ends are places in `nodes`."""

    source: int
    target: int
    views: int


class ReferrerTotals(Shape):
    nodes: int
    arrows: int
    referred: int
    direct: int
    reloads: int


class Referrers(Versioned):
    groups: list[str]
    totals: ReferrerTotals
    betweenness_samples: int | None
    nodes: list[ReferrerNode]
    arrows: list[Arrow]


class Directory(Box):
    path: str
    parent: int | None
    pages: int
    header: float


class Icons(Shape):
    """Lists of equal length."""

    page: list[str]
    x: list[float]
    y: list[float]
    directory: list[int]


class Sitemap(Versioned):
    directories: list[Directory]
    icons: Icons


class Bar(Shape):
    value: str
    requests: int
    parts: list[int]


class Bars(Shape):
    by: str
    stack: str | None
    requests: int
    parts: list[str]
    bars: list[Bar]


class PageRequests(Shape):
    """Lists of equal length."""

    page: list[str]
    requests: list[int]


class UnservedPage(Shape):
    page: str
    requests: int
    visitors: int
    linked: int
    status: int


class RequestsByPage(Shape):
    requests: int
    pages: PageRequests
    unserved: list[UnservedPage]
    unserved_pages: int


class HeldConcept(Shape):
    name: str
    presence: float
    consultation: float


class Neighbour(Shape):
    page: str
    title: str
    count: int


class Sender(Shape):
    host: str
    path: str
    url: str | None
    count: int


class Ranking(Shape, Generic[T]):
    count: int
    distinct: int
    top: list[T]


class PageFacts(Versioned):
    page: str
    title: str
    url: str | None
    views: int
    visitors: int
    entries: int
    exits: int
    reloads: int
    mean_view_seconds: float | None
    concepts: list[HeldConcept]
    came_from: Ranking[Neighbour]
    went_to: Ranking[Neighbour]
    referrers: Ranking[Sender]
