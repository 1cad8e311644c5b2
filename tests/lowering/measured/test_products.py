from itertools import product

from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.measured.products import Parity, Planes, planned_uses


def test_products_in_one_plane_differ_by_a_parity():
    for first, second in product([False, True], repeat=2):
        values = Planes(4, [2, 3])
        a, b = values.held[:2]
        negative = [0] * first + [1] * second
        for gate in toffoli(2, [0, 1]), cnot(0, 1), toffoli(3, {0, 1} - {*negative}, negative):
            values.step(gate)
        # (a + f)(a + b + s) = ab + a + f·(a + b) + s·a + f·s
        rest = a ^ first * (a ^ b) ^ second * a ^ first * second
        assert values.held[2] ^ values.held[3] == rest


def test_a_product_waits_only_on_a_line_that_rests():
    gate = toffoli(2, [0, 1])
    resting = planned_uses(Network.from_gates(4, [gate, cnot(2, 0), cnot(2, 0), gate]), [3])
    assert resting[0].keep == resting[3].spare == 3
    busy = planned_uses(Network.from_gates(4, [gate, cnot(2, 3), cnot(2, 3), gate]), [3])
    assert busy[0].keep is None


def test_a_copy_of_another_line_is_as_good_as_zero():
    gate = toffoli(3, [0, 1])
    uses = planned_uses(Network.from_gates(4, [cnot(2, 3), gate, gate]), [3])
    assert uses[1].before == uses[2].after == Parity((2,))
