"""What every detector gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal[
    "rise", "fall", "borrowed", "affinity", "unread", "sought", "odd_links", "broken_link"
]


@dataclass(frozen=True, slots=True)
class Cause:
    """A page or a referrer that accounts for a part of a finding."""

    kind: Literal["page", "referrer"]
    name: str  # a referrer's is its host, or "" for none
    share: float  # from 0 to 1


@dataclass(frozen=True, slots=True)
class Finding:
    kind: Kind
    sentence: str
    evidence: tuple[str, ...]  # short sentences, with the counts that it rests on
    view: Mapping[str, str]  # the viewer's state that shows it, without `site`
    p_value: float  # corrected for the comparisons that were made
    weight: float  # from 0 to 1: about the part of the period's views or visitors that it concerns
    concepts: tuple[str, ...] = ()  # those that it is about, the subject first
    pages: tuple[str, ...] = ()  # likewise
    causes: tuple[Cause, ...] = ()  # the largest first
    figures: Mapping[str, float] = field(default_factory=dict)  # the evidence, for programs

    @property
    def is_news(self) -> bool:
        """Whether it tells of a change, rather than of how things stand."""
        return self.kind in ("rise", "fall")
