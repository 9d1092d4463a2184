import itertools
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from footfall.layout.drawing import Drawing, Edge, Graph, Node
from footfall.layout.force import SMALLEST_RADIUS, force_layout


def graph_of(weights, edges):
    return Graph(
        tuple(Node(str(i), weight) for i, weight in enumerate(weights)),
        tuple(Edge(str(a), str(b), weight, ("users",)) for (a, b), weight in edges.items()),
    )


def places_of(drawing):
    return {node.id: (node.x, node.y) for node in drawing.nodes}


@st.composite
def graphs(draw):
    weights = draw(st.lists(st.floats(0, 1e9), min_size=2, max_size=30))
    pairs = st.sampled_from(list(itertools.combinations(range(len(weights)), 2)))
    return graph_of(weights, draw(st.dictionaries(pairs, st.floats(0, 1e6))))


@given(graphs(), st.booleans())
def test_no_discs_overlap_even_when_all_start_on_one_spot(graph, piled):
    previous = {node.id: (5.0, 5.0) for node in graph.nodes} if piled else None
    for a, b in itertools.combinations(force_layout(graph, previous).nodes, 2):
        assert math.dist((a.x, a.y), (b.x, b.y)) > a.r + b.r


@given(graphs())
def test_every_edge_is_a_spline_from_centre_to_centre(graph):
    drawing = force_layout(graph)
    places = places_of(drawing)
    for edge, drawn in zip(graph.edges, drawing.edges, strict=True):
        assert len(drawn.curve) % 3 == 1
        assert (drawn.curve[0], drawn.curve[-1]) == (places[edge.source], places[edge.target])


def test_the_same_graph_gives_the_same_drawing():
    graph = graph_of([1, 2, 3, 4], {(0, 1): 3, (1, 2): 1})
    assert force_layout(graph) == force_layout(graph) != force_layout(graph, seed=1)


def test_area_follows_weight_and_a_weightless_node_is_still_seen():
    large, small, empty = force_layout(graph_of([8, 2, 0], {})).nodes
    assert large.r**2 / small.r**2 == pytest.approx(4)
    assert empty.r == SMALLEST_RADIUS


def test_a_heavier_edge_is_shorter():
    places = places_of(force_layout(graph_of([1, 1, 1], {(0, 1): 10, (0, 2): 1})))
    assert math.dist(places["0"], places["1"]) < 0.8 * math.dist(places["0"], places["2"])


def test_graphs_of_no_node_and_one_node_are_drawn():
    assert force_layout(Graph((), ())) == Drawing((), ())
    assert places_of(force_layout(graph_of([3], {}))) == {"0": (0, 0)}


@pytest.mark.parametrize("seed", range(20))
def test_a_small_change_in_the_data_is_a_small_change_in_the_picture(seed):
    chance = random.Random(seed)
    edges = {pair: chance.expovariate(1) for pair in itertools.combinations(range(12), 2)}
    before = places_of(force_layout(graph_of([1] * 12, edges), seed=7))
    changed = {pair: weight * chance.uniform(1, 1.05) for pair, weight in edges.items()}
    after = places_of(force_layout(graph_of([1] * 12, changed), before))
    size = max(math.dist(a, b) for a, b in itertools.combinations(before.values(), 2))
    assert max(math.dist(before[name], after[name]) for name in before) < 0.05 * size
