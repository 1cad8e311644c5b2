import numpy as np
import pytest

from benchmarks.tables import hidden_weighted_bit
from qiskit_revopt.core.masks import MaskBlock
from qiskit_revopt.synthesis.exact import four_lines as meet_in_the_middle
from qiskit_revopt.synthesis.exact.four_lines import fewest_gates, fewest_gates_on_care
from qiskit_revopt.synthesis.exact.three_lines import gate_tables, toffoli_library
from tests.support import permutation


def levels(negative_controls, depth):
    """The 4-line functions of each size, by a plain breadth-first search."""
    gates = gate_tables(toffoli_library(4, negative_controls), 4).astype(np.uint8)
    found = [{bytes(range(16))}]
    for _ in range(depth):
        last = np.frombuffer(b"".join(found[-1]), dtype=np.uint8).reshape(-1, 16)
        found.append({row.tobytes() for row in gates[:, last].reshape(-1, 16)}.difference(*found))
    return found


@pytest.mark.parametrize(("negative_controls", "depth"), [(False, 4), (True, 2)])
def test_four_lines_agree_with_breadth_first_search(negative_controls, depth):
    for size, level in enumerate(levels(negative_controls, depth)):
        for row in sorted(level)[:: len(level) // 12 + 1]:
            values = np.array(list(row))
            found = fewest_gates([values], negative_controls=negative_controls, lookups=1 << 20)
            assert found.lower_bound == len(found.circuit) == size
            assert permutation(found.circuit.to_network()) == list(row)


def test_hwb4_takes_eleven_gates():
    values = hidden_weighted_bit(4)
    found = fewest_gates([np.array(values)], negative_controls=False, lookups=1 << 27)
    assert len(found.circuit) == 11 and permutation(found.circuit.to_network()) == values


def test_gives_a_lower_bound_when_the_budget_ends():
    found = fewest_gates([np.array(hidden_weighted_bit(4))], negative_controls=False, lookups=5000)
    assert found.circuit is None and 4 < found.lower_bound < 11


def test_reaches_one_gate_past_twice_the_tables_depth(monkeypatch):
    monkeypatch.setitem(meet_in_the_middle._DEPTH, False, 1)
    for size, level in enumerate(levels(False, 4)):
        values = list(max(level))
        found = fewest_gates([np.array(values)], negative_controls=False, lookups=1 << 20)
        assert found.lower_bound == size and (found.circuit is None) == (size == 4)
        assert size == 4 or permutation(found.circuit.to_network()) == values


def test_takes_the_cheapest_of_several_goals():
    cnot = np.array(permutation(MaskBlock.of_toffolis(4, [3], [2]).to_network()))
    goals = [np.roll(np.arange(16), 1), cnot]
    assert fewest_gates(goals, negative_controls=False, lookups=999)[:2] == (1, 1)


def test_dont_cares_give_the_four_gate_adder():
    values = np.array([x.bit_count() << 2 for x in range(8)] + [0] * 8)
    care = np.array([12] * 8 + [0] * 8)
    circuit = fewest_gates_on_care([(values, care)], negative_controls=False).circuit
    assert len(circuit) == 4 and not ((permutation(circuit.to_network()) ^ values) & care).any()
