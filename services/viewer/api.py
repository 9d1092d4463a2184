"""The routes of /api/v1. `docs/api.md` describes each."""

import time
from typing import Annotated

from fastapi import APIRouter, Path, Request, Response

from .parameters import SiteParameter
from .questions import Questions
from .routes import (
    algebra,
    concepts,
    editor,
    exploration,
    interest,
    pages,
    referrers,
    saved,
    sitemap,
    tree,
)
from .schemas import CachedLayout, DayList, Problem, SiteList

PREFIX = "/api/v1"


def api_routes(questions: Questions) -> APIRouter:
    catalogue = questions.catalogue
    router = APIRouter(
        prefix=PREFIX,
        responses={
            304: {"description": "Unchanged since the ETag in If-None-Match."},
            "4XX": {"model": Problem, "description": "The request cannot be answered."},
            "5XX": {"model": Problem, "description": "The store is away, or the viewer failed."},
        },
        generate_unique_id_function=lambda route: route.name,
    )

    @router.get("/sites", response_model=SiteList)
    async def list_sites(request: Request) -> Response:
        """The sites that this viewer shows."""
        return (await catalogue.sites()).response(request)

    @router.get("/days", response_model=DayList)
    async def list_days(request: Request, site: SiteParameter = None) -> Response:
        """A site's days, with their totals."""
        return (await catalogue.days(await catalogue.site(site))).response(request)

    @router.get("/layouts/{view}/{period}", response_model=CachedLayout)
    async def get_layout(
        request: Request,
        view: Annotated[str, Path(examples=["concepts"])],
        period: Annotated[str, Path(examples=["latest", "2026-04-01"])],
        site: SiteParameter = None,
    ) -> Response:
        """A cached drawing, with its figures. `Layout-Age` gives its age in seconds."""
        layout = await catalogue.layout(await catalogue.site(site), view, period)
        response = layout.response(request)
        # In a header, so that the body and its ETag stay the same, and a 304 carries it too.
        age = max(0.0, time.time() - layout.content.drawn.timestamp())
        response.headers["Layout-Age"] = f"{age:.1f}"
        return response

    for view in (
        *(concepts, exploration, interest, editor),
        *(algebra, tree, referrers, sitemap, pages, saved),
    ):
        view.add_routes(router, questions)
    return router
