"""The concepts file."""

import hashlib
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from ..model.concepts import Concept, Concepts
from ..model.errors import FootfallError
from ..runtime.files import read_toml
from ..store.port import Store

_EXAMPLE = '[[concepts]]\nname = "Cups"\nterms = ["cup", "trophy"]'
_PROBLEMS = {
    "missing": "is missing",
    "extra_forbidden": "is not a known key",
    "tuple_type": 'must be a list, such as ["cup", "trophy"]',
    "too_short": "is empty",
    "string_too_short": "holds an empty text",
    "string_type": "must be text in quotes",
}


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid")
    concepts: Concepts


def read_concepts(path: Path) -> tuple[Concept, ...]:
    content = read_toml(path, "concepts file")
    if not isinstance(content.get("concepts"), list) or not content["concepts"]:
        raise FootfallError(f"{path} holds no concepts. Each one looks like this:\n{_EXAMPLE}")
    try:
        return _File.model_validate(content).concepts
    except ValidationError as error:
        # An unknown key comes first: it is usually why another is missing.
        first = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        raise FootfallError(f"{path}: {_explained(first, content['concepts'])}") from error


def adopt_concepts(store: Store, name: str, concepts: tuple[Concept, ...]) -> bool:
    """Give a file's concepts to the site, unless it has had these from a file before.

    So a file that nobody touched does not undo a later edit in the store.
    """
    digest = hashlib.sha256(_File(concepts=concepts).model_dump_json().encode()).hexdigest()
    with store.writing(name) as writer:
        site = writer.site()
        if site.concepts_file_digest == digest:
            return False
        vocabulary = site.vocabulary.model_copy(update={"concepts": concepts})
        update = {"vocabulary": vocabulary, "concepts_file_digest": digest}
        writer.save_site(site.model_copy(update=update))
    return True


def _explained(problem: ErrorDetails, entries: list[object]) -> str:
    message = problem["msg"].removeprefix("Value error, ")
    match problem["loc"]:
        case ("concepts", int(number), *rest):
            entry = entries[number]
            name = f" ({entry['name']})" if isinstance(entry, dict) and entry.get("name") else ""
            place = f"concept {number + 1}{name}"
            if rest and problem["type"] in _PROBLEMS:
                return f"{place}: `{rest[0]}` {_PROBLEMS[problem['type']]}"
            return f"{place}: `{rest[0]}`: {message}" if rest else f"{place}: {message}"
        case (key,) if problem["type"] == "extra_forbidden":
            return f"`{key}` is not a known key"
    return message
