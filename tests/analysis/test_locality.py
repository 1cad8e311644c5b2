from itertools import combinations

from qiskit_revopt.analysis.locality import routing_estimate
from qiskit_revopt.core.gates import cnot
from qiskit_revopt.core.network import Network
from tests.support import context

LINE = Network.from_gates(6, [cnot(line, line + 1) for line in range(5)] * 3)
ALL_PAIRS = Network.from_gates(6, [cnot(*pair) for pair in combinations(range(6), 2)])


def test_only_new_partners_cost():
    assert routing_estimate(LINE) == 0 < routing_estimate(ALL_PAIRS)


def test_on_a_device_it_decides_between_equal_counts():
    assert context().routed_score(LINE).cost == context().routed_score(ALL_PAIRS).cost
    device = context(coupled=True)
    assert device.routed_score(LINE) < device.routed_score(ALL_PAIRS)


def test_a_path_is_free_in_any_order_of_its_lines():
    assert routing_estimate(LINE.relabelled([3, 0, 5, 1, 4, 2], 6)) == 0


def test_a_triangle_takes_a_swap_which_is_cheaper_beside_a_gate_on_its_pair():
    merged = [cnot(0, 1), cnot(1, 2), cnot(0, 2)]
    apart = [cnot(0, 1), cnot(1, 2), cnot(2, 3), cnot(0, 2)]
    assert [routing_estimate(Network.from_gates(4, gates)) for gates in (merged, apart)] == [1, 3]
