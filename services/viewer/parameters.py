"""Parameters that many routes take."""

from typing import Annotated

from fastapi import Path, Query

SiteParameter = Annotated[
    str | None, Query(description="The site's name or address. Optional where there is one site.")
]
PeriodParameter = Annotated[str, Path(examples=["latest", "2026-04-01", "2026-04-01..2026-04-07"])]
