import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import (
    DbacError,
    FactorGraph,
    ListedFactor,
    Register2D,
    StateDiagram,
    ccr_2d,
    csr_2d,
    design,
    perfect_factor,
)
from judge import is_code, paper_example, up_to_shifts

FACTOR = ListedFactor(["0001", "0111"])


@pytest.mark.parametrize("span", [1, 2, 3])
def test_the_graph_is_eulerian_with_the_papers_counts(span):
    graph = FactorGraph(FACTOR, span)
    drawn = graph.to_networkx()
    assert len(drawn) == graph.vertex_count == 2 ** (3 * span - 2)
    assert drawn.number_of_edges() == graph.edge_count == 2 ** (3 * (span + 1) - 2)
    assert nx.is_eulerian(drawn)
    assert graph.to_dot().count("->") == graph.edge_count


def test_companions_share_all_but_the_last_column():
    graph = FactorGraph(FACTOR, 3)
    companions = graph.companions([(1, 2), (0, 3), (1, 1)])
    assert len(companions) == 8
    assert {graph.matrix(v)[:, :2].tobytes() for v in companions} == {
        bytes([0, 0, 1, 0, 1, 1, 1, 0])
    }


def test_the_state_diagrams_are_the_codes():
    csr = StateDiagram(csr_2d(FACTOR, 3))
    assert csr.nonsingular
    assert up_to_shifts(csr.arrays()) == up_to_shifts(paper_example())
    assert nx.number_weakly_connected_components(csr.to_networkx()) == 32
    ccr = StateDiagram(ccr_2d(perfect_factor(4, 3), 2))
    assert up_to_shifts(ccr.arrays()) == up_to_shifts(design("8x4:4x2@ccr").arrays())


def test_a_singular_register_is_caught():
    assert not StateDiagram(
        Register2D(FACTOR, 2, lambda x: (x[0].cycle & x[1].cycle, 0))
    ).nonsingular


def test_a_cycle_that_returns_moved_is_repeated_until_it_closes():
    diagram = StateDiagram(Register2D(FACTOR, 1, lambda x: (x[0].cycle, 1)))
    assert [array.shape for array in diagram.arrays()] == [(4, 4), (4, 4)]


@given(st.integers(0, 127), st.integers(1, 7))
def test_merge_or_split_merges_then_splits(number, other):
    diagram = StateDiagram(csr_2d(FACTOR, 3))
    state = list(diagram.graph.vertices())[number]
    companion = [v for v in diagram.graph.companions(state) if v != state][other - 1]
    together = any(state in cycle and companion in cycle for cycle in diagram.cycles())
    changed = diagram.merge_or_split(state, companion)
    assert len(changed.cycles()) == (33 if together else 31)
    assert len(changed.merge_or_split(state, companion).cycles()) == 32
    assert together or sum(array.size for array in changed.arrays()) == 512


def test_the_papers_list_joins_in_pairs():
    diagram, example = StateDiagram(csr_2d(FACTOR, 3)), paper_example()

    def states(array):
        columns = [FACTOR.locate(column[:3]) for column in array.T] * 2
        return [diagram.graph.vertex(columns[i : i + 3]) for i in range(4)]

    for one, other in zip(example[::2], example[1::2], strict=True):
        pairs = [(a, b) for a in states(one) for b in states(other) if a[:-1] == b[:-1]]
        diagram = diagram.merge_or_split(*pairs[0])
    assert is_code(diagram.arrays(), 3, 3)
    assert {array.shape for array in diagram.arrays()} == {(4, 8)}


def test_refusals():
    with pytest.raises(DbacError, match="too many"):
        FactorGraph(perfect_factor(20, 5), 4).vertices()
    with pytest.raises(DbacError, match="last column"):
        StateDiagram(csr_2d(FACTOR, 2)).merge_or_split([(0, 0), (0, 0)], [(1, 0), (0, 0)])
