"""The documented Cypher, run on the worked example."""

import re

import pytest
from neo4j import GraphDatabase

from tests.needs import ROOT

RECIPES = re.findall(
    r"^### (.+?)\n.*?```cypher\n(.+?)```", (ROOT / "docs/cypher.md").read_text(), re.M | re.S
)
ANSWERS = {
    "Concepts by interest": [("Beach", 2.0), ("League", 1.75), ("Cups", 1.2), ("Schools", 0.0)],
    "Net against gross": [("Cups", "League", 1.2, 0.6, 1.75, 1.0)],
    "Concepts that share visitors": [
        ("Cups", "League", 3, 1),
        ("Beach", "Cups", 1, 1),
        ("Beach", "League", 1, 1),
    ],
    "The pages that hold a concept": [("/cups", 3), ("/archive.html", 1), ("/cups/final.html", 1)],
    "Where visitors went next": [("/cups", 1), ("/cups/final.html", 1)],
    "What referrers sent": [("www.google.com", "/", 1)],
    "A funnel": [(2, 1)],
}


@pytest.mark.parametrize("store", ["neo4j"], indirect=True)
def test_every_recipe_gives_its_answer(worked_example, stack):
    auth = "neo4j", stack.env["FOOTFALL_NEO4J_PASSWORD"]
    with GraphDatabase.driver(stack.env["FOOTFALL_NEO4J"], auth=auth) as driver:
        results = {
            title: driver.execute_query(query, site=worked_example, day="2026-04-01").records
            for title, query in RECIPES
        }
    assert {title: list(map(tuple, rows)) for title, rows in results.items()} == ANSWERS
