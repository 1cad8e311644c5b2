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


def test_a_triangle_takes_a_swap():
    rounds = [cnot(0, 1), cnot(1, 2), cnot(0, 2)] * 10
    assert 5 <= routing_estimate(Network.from_gates(3, rounds)) <= 15


def test_the_weight_scales_the_price():
    prices = [context(coupled=True, swap_weight=n).routing_price(ALL_PAIRS) for n in (0, 1, 4)]
    assert prices == [0, routing_estimate(ALL_PAIRS), 4 * routing_estimate(ALL_PAIRS)]
