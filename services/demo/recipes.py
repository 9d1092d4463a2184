"""The TOML files that the site and its traffic are made from."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


def recipe_text(name: str) -> str:
    return files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8")


@cache
def recipe(name: str) -> dict[str, Any]:
    return tomllib.loads(recipe_text(name))
