from datetime import date
from typing import Any

from ..model.settings import Settings
from ..store.port import Reader


def read_referrers(reader: Reader, day: date) -> None:
    pass


def draw_referrers(
    figures: None, previous: dict[str, Any] | None, settings: Settings
) -> dict[str, Any]:
    return {}
