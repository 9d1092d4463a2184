"""Concepts: the topics whose interest is measured."""

from collections import Counter
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

MAX_CONCEPTS = 500
MAX_TERMS = 1000


def _has_a_word(term: str) -> str:
    if not any(character.isalnum() for character in term):
        raise ValueError(f"the term {term!r} has no letter or digit, so it can match nothing")
    return term


Phrase = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]


class Concept(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    name: Phrase
    description: Annotated[str, StringConstraints(strip_whitespace=True, max_length=2000)] = ""
    terms: Annotated[
        tuple[Annotated[Phrase, AfterValidator(_has_a_word)], ...],
        Field(min_length=1, max_length=MAX_TERMS),
    ]
    # Footfall proposed it, and nobody has accepted it yet. False is left out of every dump, so
    # that the digest of a concepts file stays as stores have it.
    suggested: Annotated[bool, Field(exclude_if=lambda suggested: not suggested)] = False


def _distinct(concepts: tuple[Concept, ...]) -> tuple[Concept, ...]:
    for name, count in Counter(concept.name for concept in concepts).items():
        if count > 1:
            raise ValueError(f"the name {name!r} is given to {count} concepts")
    return concepts


Concepts = Annotated[tuple[Concept, ...], Field(max_length=MAX_CONCEPTS), AfterValidator(_distinct)]
