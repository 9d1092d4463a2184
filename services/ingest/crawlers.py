"""The `crawler-user-agents` list."""

import json
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any


@cache
def listed_crawlers() -> list[dict[str, Any]]:
    """Not by importing the package: that reads the list in the locale's encoding, and can fail."""
    package = distribution("crawler-user-agents")
    file = package.locate_file("crawleruseragents/crawler-user-agents.json")
    crawlers: list[dict[str, Any]] = json.loads(Path(str(file)).read_bytes())
    return crawlers
