from datetime import date
from typing import Any

from ..model.settings import Settings
from ..store.port import Reader


def read_sitemap(reader: Reader, day: date) -> None:
    pass


def draw_sitemap(
    figures: None, previous: dict[str, Any] | None, settings: Settings
) -> dict[str, Any]:
    return {}
