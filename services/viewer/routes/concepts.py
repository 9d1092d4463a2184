"""The concept graphs of a range of days, with hidden edges, or drawn again."""

from fastapi import APIRouter

from ..questions import Questions


def add_routes(router: APIRouter, questions: Questions) -> None:
    pass
