"""Each view's `layout`, described for OpenAPI.

Answers are not passed through these, which would cost every drawing a second parse. A test holds
the real answers to them.
"""

from datetime import datetime
from typing import Generic, TypeVar

from .base import Shape
from .concepts import Concepts, Exploration, Interest
from .flows import Flows
from .site import Bars, PageFacts, Referrers, RequestsByPage, Sitemap
from .tree import Tree

__all__ = [
    "Answer",
    "Bars",
    "Concepts",
    "Exploration",
    "Flows",
    "Interest",
    "PageFacts",
    "Referrers",
    "RequestsByPage",
    "Sitemap",
    "Standard",
    "Tree",
]

L = TypeVar("L")

Standard = Concepts | Flows | Tree | Referrers | Sitemap


class Answer(Shape, Generic[L]):
    site: str
    view: str
    period: str
    """A day or a range, never `latest`."""
    drawn: datetime
    layout: L
