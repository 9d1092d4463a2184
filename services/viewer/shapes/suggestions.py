"""What the editor asks about a draft, and what it is told."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from ...model.concepts import MAX_CONCEPTS, MAX_TERMS, Concept, Phrase
from .base import Shape


class Sketch(Shape):
    """A concept, finished or not. Other fields are passed over."""

    name: Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)] = ""
    terms: Annotated[list[Phrase], Field(max_length=MAX_TERMS)]
    suggested: bool = False


Sketches = Annotated[list[Sketch], Field(max_length=MAX_CONCEPTS)]


class Draft(Shape):
    """Other fields are passed over, so that the concepts can be sent as they were read."""

    concepts: Sketches


class TermQuestion(Shape):
    concept: Sketch
    others: Sketches = Field(default_factory=list)
    """Their terms are not proposed."""


class Suggestions(Shape):
    source: Literal["text", "urls"]
    concepts: list[Concept]
    repeats: int
    """How many more were left out, because an accepted concept covers their topic."""


class MoreTerms(Shape):
    terms: list[str]
    """The best first."""


class UncoveredPage(Shape):
    page: str
    title: str
    views: int
    has_text: bool
    """Without text, no term can match it."""
    words: list[str]
    """Terms that tell it from the site's other pages."""


class Coverage(Shape):
    source: Literal["text", "urls"]
    period: str | None
    """From the first to the last of the newest 30 days. Null for a site without days."""
    views: int
    uncovered_views: int
    """Of pages that hold no term of any concept."""
    views_without_text: int
    """The part of those on pages whose text is not known."""
    uncovered_pages: int
    top: list[UncoveredPage]
    """The 20 most viewed with text, and then the 10 most viewed without."""
