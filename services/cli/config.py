"""Settings from flags, then `FOOTFALL_*` variables, then `footfall.toml`."""

import difflib
import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import ValidationError

from ..model.errors import FootfallError
from ..model.settings import Settings
from ..model.site import Naming
from ..runtime.files import read_toml

DEFAULT_FILE = Path("footfall.toml")

Given = tuple[str, Any, str]  # a setting's name, its value, and where that came from


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def variable_of(name: str) -> str:
    return "FOOTFALL_" + name.upper()


def load_settings(flags: Mapping[str, Any], config: Path | None = None) -> Settings:
    """`flags` holds None for those that were not given."""
    given = [*_from_file(config), *_from_environment(), *_from_flags(flags)]
    places = {name: place for name, _, place in given}
    try:
        return Settings.model_validate({name: value for name, value, _ in given})
    except ValidationError as error:
        problem = error.errors(include_input=False)[0]
        message = problem["msg"].removeprefix("Value error, ")
        raise FootfallError(f"{places[str(problem['loc'][0])]}: {message}") from None


def _from_file(path: Path | None) -> Iterator[Given]:
    named = path or os.environ.get("FOOTFALL_CONFIG")
    path = Path(named or DEFAULT_FILE)
    if not named and not path.exists():
        return
    for key, value in read_toml(path, "settings file").items():
        name = key.replace("-", "_")
        if name not in Settings.model_fields:
            close = difflib.get_close_matches(name.lower(), Settings.model_fields, 1)
            hint = f" Did you mean `{close[0]}`?" if close else ""
            raise FootfallError(f"{path}: `{key}` is not a setting.{hint}")
        kind, place = Settings.model_fields[name].annotation, f"{path}, `{key}`"
        if isinstance(value, str) and Path in (kind, *get_args(kind)):
            yield name, path.parent / Path(value).expanduser(), place
        else:
            yield name, _parsed(name, value, place), place


def _from_environment() -> Iterator[Given]:
    for name in Settings.model_fields:
        if value := os.environ.get(place := variable_of(name)):
            yield name, _parsed(name, value, place), place


def _from_flags(flags: Mapping[str, Any]) -> Iterator[Given]:
    for name, value in flags.items():
        if isinstance(value, list):  # a flag that may be repeated
            items = [item for text in value for item in _parsed(name, text, flag_of(name))]
            # What a site remembers is taken back with an empty flag.
            value = items if items or (value and name in Naming.model_fields) else None
        if value is not None:
            yield name, _parsed(name, value, flag_of(name)), flag_of(name)


def _parsed(name: str, value: Any, place: str) -> Any:
    """In one piece of text, a list is JSON or has commas, and a table is JSON."""
    kind = get_origin(Settings.model_fields[name].annotation)
    if not isinstance(value, str) or kind not in (tuple, dict):
        return value
    if kind is tuple and not value.startswith('["'):
        return [item.strip() for item in value.split(",") if item.strip()]
    try:
        return json.loads(value)
    except ValueError as error:
        raise FootfallError(f"{place} is not valid JSON: {error}") from None
