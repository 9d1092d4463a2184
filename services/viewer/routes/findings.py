"""Findings."""

from fastapi import APIRouter

from ..questions import Questions


def add_routes(router: APIRouter, questions: Questions) -> None:
    pass
