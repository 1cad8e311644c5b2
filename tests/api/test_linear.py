from collections import deque
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from benchmarks.linear import matrices_of_random_gates, mix_columns, random_matrices
from qiskit_revopt import RevoptError, synthesize_linear

PAPER_EXAMPLE = [
    [1, 1, 0, 0, 0, 0],
    [1, 0, 0, 1, 1, 0],
    [0, 1, 0, 0, 1, 0],
    [1, 1, 1, 1, 1, 1],
    [1, 1, 0, 1, 1, 1],
    [0, 0, 1, 1, 1, 0],
]


def pairs(circuit):
    return [tuple(circuit.find_bit(qubit).index for qubit in gate.qubits) for gate in circuit.data]


def count(matrix, **options):
    """The number of gates, once Qiskit agrees that they are CX gates for this matrix."""
    circuit = synthesize_linear(matrix, **options)
    assert set(circuit.count_ops()) <= {"cx"}
    assert np.array_equal(LinearFunction(circuit).linear, matrix)
    return len(circuit)


def distances(width, moves):
    start = tuple(1 << line for line in range(width))
    found, queue = {start: 0}, deque([start])
    while queue:
        rows = queue.popleft()
        for control, target in moves:
            moved = (*rows[:target], rows[target] ^ rows[control], *rows[target + 1 :])
            if moved not in found:
                found[moved] = found[rows] + 1
                queue.append(moved)
    return found


def test_the_papers_example():
    first_additions = [(0, 3), (0, 4), (0, 1), (1, 2)]
    circuit = synthesize_linear(PAPER_EXAMPLE, method="pmh", section_size=2)
    assert count(PAPER_EXAMPLE, section_size=2) == 15
    assert pairs(circuit)[::-1][:4] == first_additions
    assert pairs(circuit)[:2] == [(4, 3), (1, 0)]
    assert count(PAPER_EXAMPLE) < 15


@pytest.mark.parametrize("size", [1, 2, 3, 4, 100, [2, 1], (1, 2), np.array([3])])
def test_any_section_size_gives_the_matrix_and_not_its_inverse(size):
    circuit = synthesize_linear([[1, 1, 0], [0, 1, 1], [0, 0, 1]], section_size=size)
    assert Operator(circuit).data.argmax(axis=0).tolist() == [0, 1, 3, 2, 6, 7, 5, 4]


@given(st.integers(1, 14), st.lists(st.integers(1, 6), min_size=1, max_size=4))
def test_unequal_sections(width, sizes):
    count(next(random_matrices(width, 1)), section_size=sizes)


def test_searching_the_sections_beats_each_fixed_size_and_gaussian_elimination():
    matrix = next(random_matrices(64, 1))
    fixed = min(count(matrix, section_size=size) for size in range(1, 7))
    assert count(matrix, method="pmh") < fixed < count(matrix, method="gauss")


@pytest.mark.parametrize("method", ["auto", "syndrome", "pmh", "gauss", "steiner"])
@pytest.mark.parametrize("width", [1, 2, 7, 63, 64, 65])
def test_each_method_across_the_word_boundary(method, width):
    count(next(random_matrices(width, 1)), method=method, effort=int(width < 10))
    assert count(np.eye(width, dtype=bool), method=method, effort=0) == 0


@pytest.mark.parametrize("width", [63, 64, 65, 130])
def test_greedy_recovers_short_circuits(width):
    matrix = next(matrices_of_random_gates(width, width // 2, 1))
    assert count(matrix, method="greedy", effort=1) <= width // 2


@pytest.mark.parametrize(
    ("width", "edges", "step"), [(3, None, 1), (4, None, 97), (4, [(0, 1), (1, 2), (2, 3)], 97)]
)
def test_small_matrices_are_optimal(width, edges, step):
    moves = permutations(range(width), 2) if edges is None else edges + [e[::-1] for e in edges]
    for rows, distance in list(distances(width, list(moves)).items())[::-step]:
        matrix = np.array(rows)[:, None] >> np.arange(width) & 1
        assert count(matrix, coupling_map=edges) == distance


def test_the_hardest_matrix_on_five_lines():
    assert count(np.roll(np.eye(5, dtype=int), 1, axis=0), method="optimal") == 12


@pytest.mark.parametrize(("width", "most"), [(8, 18), (16, 60), (32, 245), (64, 830), (256, 14000)])
def test_quality_on_random_matrices(width, most):
    assert count(next(random_matrices(width, 1))) <= most


def test_quality_on_structured_matrices():
    assert count(mix_columns()) <= 114
    assert count(next(matrices_of_random_gates(40, 80, 1))) <= 80
    assert count(np.eye(20, dtype=int)[::-1]) == 30


@pytest.mark.parametrize("method", ["auto", "steiner"])
@pytest.mark.parametrize(
    ("device", "most"),
    [
        (CouplingMap.from_grid(4, 4), 175),
        (CouplingMap.from_line(9, bidirectional=False), 81),
        (CouplingMap.from_heavy_hex(3), 330),
        (CouplingMap([(0, leaf) for leaf in range(1, 7)]), 40),
    ],
)
def test_only_the_edges_of_a_coupling_map_are_used(device, most, method):
    matrix = next(random_matrices(device.size(), 1))
    options = {"coupling_map": device, "method": method, "effort": 1}
    assert count(matrix, **options) <= most
    used = set(map(frozenset, pairs(synthesize_linear(matrix, **options))))
    assert used <= set(map(frozenset, device.get_edges()))


def test_seed_and_effort_matter_and_nothing_else_does():
    matrix = next(random_matrices(14, 1))
    first, again, other = (synthesize_linear(matrix, effort=1, seed=seed) for seed in (0, 0, 1))
    assert first == again != other
    assert count(matrix, effort=2) < count(matrix, effort=0)
    assert synthesize_linear(LinearFunction(matrix), effort=1) == first


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ([[1, 1, 0], [0, 1, 1], [1, 0, 1]], {}, r"singular.*rows \[0, 1, 2\]"),
        ([[1, 0], [0, 0]], {"method": "pmh"}, "singular.*row 1 is zero"),
        ([[1, 0, 0], [0, 1, 0]], {}, r"not square.*\(2, 3\)"),
        ([[1, 0], [1]], {}, "not square"),
        (None, {}, "not square"),
        ([[1, 2], [0, 1]], {}, r"not binary: entry \(0, 1\) is 2"),
        ([[1, 0], [float("nan"), 1]], {}, "not binary"),
        ([["1"]], {}, "not binary"),
        ([[1]], {"section_size": 0}, "section_size must be an integer of at least 1"),
        ([[1]], {"section_size": [2, -1]}, "section_size"),
        ([[1]], {"section_size": []}, "section_size"),
        ([[1]], {"section_size": 2, "method": "greedy"}, "belongs to method 'pmh'"),
        ([[1]], {"method": "best"}, "unknown method"),
        ([[1]], {"effort": 4}, "effort"),
        (np.eye(4), {"coupling_map": [(0, 1), (2, 3)]}, "disconnected.*0 and 2"),
        (np.eye(3), {"coupling_map": CouplingMap.from_line(2)}, "disconnected"),
        (np.eye(2), {"coupling_map": [(0, 1), (1, 2)]}, "has qubit 2"),
        (np.eye(2), {"coupling_map": [(0, -1)]}, "each qubit of coupling_map"),
        (np.eye(2), {"coupling_map": 3}, "list of pairs"),
        (np.eye(2), {"coupling_map": [(0, 1)], "method": "pmh"}, "cannot keep to"),
        (np.eye(6), {"method": "optimal"}, "at most 5 qubits"),
        (next(random_matrices(70, 1)), {"method": "greedy", "effort": 0}, "stalled"),
    ],
)
def test_bad_input_is_named(matrix, options, message):
    with pytest.raises(RevoptError, match=message) as caught:
        synthesize_linear(matrix, **options)
    assert isinstance(caught.value, ValueError)
