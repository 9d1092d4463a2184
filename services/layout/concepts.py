"""The concept view: a day's two concept graphs in one drawing, with their figures."""

from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from ..model.graphs import CONCEPTS, PAIRS
from ..model.settings import Settings
from ..store.port import Reader
from .drawing import Edge, Graph, Node
from .force import force_layout

Row = dict[str, Any]

# Each graph, and the figure that weighs its edges.
_GRAPHS = {"pages": "shared_pages", "users": "gross_users"}
_OF_NODES = ("presence", "consultation", "gross_interest", "pages", "visitors")
_OF_EDGES = ("shared_pages", "gross_users", "net_users", "net_interest_a", "net_interest_b")


@dataclass(frozen=True, slots=True)
class ConceptFigures:
    concepts: list[Row]
    pairs: list[Row]


def read_concepts(reader: Reader, day: date) -> ConceptFigures:
    # Sorted, so that the drawing does not depend on the store's order of rows.
    concepts = reader.rows(CONCEPTS, day).sort("name").to_dicts()
    pairs = reader.rows(PAIRS, day).sort("a", "b").to_dicts()
    return ConceptFigures(concepts, [pair for pair in pairs if _graphs_of(pair)])


def draw_concepts(figures: ConceptFigures, previous: Row | None, settings: Settings) -> Row:
    graph = _graph_of(figures)
    places = {node["id"]: (node["x"], node["y"]) for node in previous["nodes"]} if previous else {}
    drawing = force_layout(graph, places)
    return {
        "nodes": [
            asdict(node) | {name: concept[name] for name in _OF_NODES}
            for node, concept in zip(drawing.nodes, figures.concepts, strict=True)
        ],
        "edges": [
            {"source": edge.source, "target": edge.target, "curve": edge.curve}
            | {"graphs": _graphs_of(pair)}
            | {name: pair[name] for name in _OF_EDGES}
            for edge, pair in zip(drawing.edges, figures.pairs, strict=True)
        ],
    }


def _graphs_of(pair: Row) -> tuple[str, ...]:
    return tuple(graph for graph, figure in _GRAPHS.items() if pair[figure])


def _graph_of(figures: ConceptFigures) -> Graph:
    # Users far outnumber pages. Each is taken as a part of its largest, so both have a say.
    largest = {f: max((pair[f] for pair in figures.pairs), default=0) for f in _GRAPHS.values()}
    return Graph(
        tuple(Node(concept["name"], concept["gross_interest"]) for concept in figures.concepts),
        tuple(
            Edge(
                pair["a"],
                pair["b"],
                sum(pair[figure] / most for figure, most in largest.items() if most),
                _graphs_of(pair),
            )
            for pair in figures.pairs
        ),
    )
