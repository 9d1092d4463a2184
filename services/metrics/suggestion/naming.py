"""From topics to concepts that a person can read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...model.concepts import Concept
from ..terms import HAS_UNSPACED
from .corpus import Corpus
from .words import Words

MAX_TOPICS = 15
MAX_TERMS = 6
_EXAMPLE_CHARACTERS = 70


@dataclass(frozen=True)
class Topic:
    """Its numbers are columns and rows of `Words`, the best first."""

    terms: Sequence[int]
    name: Sequence[int]
    pages: Sequence[int]


class Claims:
    """The stems that are some concept's already. No other term may count the same words."""

    def __init__(self, stems: Iterable[str] = ()) -> None:
        self._stems = set(stems)

    def copy(self) -> "Claims":
        return Claims(self._stems)

    def take(self, stems: Sequence[str]) -> bool:
        """Claims them if they are free."""
        if any(map(self._is_taken, stems)):
            return False
        self._stems.update(stems)
        return True

    def _is_taken(self, stem: str) -> bool:
        if HAS_UNSPACED.search(stem):  # matched as a substring
            return any(stem in it or it in stem for it in self._stems)
        return stem in self._stems


def concepts_of(corpus: Corpus, topics: Sequence[Topic]) -> tuple[Concept, ...]:
    """The names are distinct, since they are made of terms, and those are."""
    words = corpus.words
    return tuple(
        Concept(
            name=_name(words, topic),
            description=_description(corpus, topic),
            terms=tuple(map(words.term, topic.terms)),
            suggested=True,
        )
        for topic in topics
    )


def _name(words: Words, topic: Topic) -> str:
    """A spelling such as jQuery is kept."""
    parts = [words.written[column] for column in topic.name]
    return " & ".join(it[0].title() + it[1:] if it.split()[0].islower() else it for it in parts)


def _description(corpus: Corpus, topic: Topic) -> str:
    pages = [corpus.documents[row].page for row in topic.pages]
    fit = [page for page in pages if len(page) <= _EXAMPLE_CHARACTERS and page.isprintable()]
    return f"Pages such as {' and '.join(fit[:2])}" if fit else ""
