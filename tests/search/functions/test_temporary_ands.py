import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import library

from qiskit_revopt import circuit_cost
from tests.support_measured import acts_as, alone, measured, t_count


def table_of(size):
    return np.random.default_rng(size).integers(0, 256, size).tolist()


def look_up(circuit, table):
    width = len(table).bit_length() - 1
    for index, value in enumerate(table):
        for bit in range(8):
            if value >> bit & 1:
                circuit.mcx(list(range(width)), width + bit, ctrl_state=index)
    return circuit


@pytest.mark.parametrize("n", [4, 11])
def test_a_control_adds_an_and_for_each_bit(n):
    result = measured(alone(library.ModularAdderGate(n).control(1, annotated=True)))
    assert t_count(result) == 4 * (2 * n - 1)
    added = lambda x: (x + (x & 1) * ((x >> 1) % 2**n << n + 1)) % 2 ** (2 * n + 1)  # noqa: E731
    assert acts_as(result, added, range(2 * n + 1))


def test_a_product_takes_about_an_and_for_each_pair_of_bits():
    result = measured(alone(library.MultiplierGate(6)), effort=0)
    assert t_count(result) <= 4 * (6 * 6 + 5 * 6)
    assert acts_as(result, lambda x: (x + (x % 64 * (x // 64 % 64) << 12)) % 2**24, range(24), 8)


def test_a_comparison_takes_an_and_for_each_bit_but_one():
    result = measured(alone(library.IntegerComparatorGate(6, 37)))
    assert t_count(result) == 4 * 5
    assert acts_as(result, lambda x: x ^ (x % 64 >= 37) << 6, range(7), 128)


def test_a_look_up_restores_its_helpers():
    table = table_of(64)
    result = measured(look_up(QuantumCircuit(14), table))
    assert t_count(result) <= 4 * 36
    assert acts_as(result, lambda x: x ^ table[x % 64] << 6, range(14))


def test_a_look_up_is_erased_for_less_than_it_took():
    table, circuit = table_of(64), QuantumCircuit(15)
    look_up(circuit, table).cx(range(6, 14), 14)
    once = measured(circuit, clean_qubits=range(6, 14), helper_lines=12)
    twice = measured(look_up(circuit, table), clean_qubits=range(6, 14), helper_lines=12)
    assert t_count(twice) <= t_count(once) + 4 * 8
    assert acts_as(twice, lambda x: x ^ table[x % 64].bit_count() % 2 << 14, [*range(6), 14])


@pytest.mark.parametrize(("cost", "most"), [("t", 4 * 40), ("toffoli", 40)])
def test_a_permutation_goes_out_of_place_and_back(cost, most):
    table = np.random.default_rng(0).permutation(64).tolist()
    circuit = alone(library.UnitaryGate(np.eye(64)[:, table]))
    result = measured(circuit, cost=cost, effort=0)
    assert circuit_cost(result, cost) <= most and acts_as(result, table.__getitem__, range(6))
    circuit.append(circuit.data[0].operation.inverse(), range(6))
    assert acts_as(measured(circuit, cost=cost, effort=0), int, range(6))
