import pickle

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_revopt import (
    RevoptError,
    circuit_cost,
    explain,
    generate_pass_manager,
    optimize,
    passes,
    synthesize,
    truth_table,
)

TABLE = [15, 1, 12, 3, 5, 6, 8, 7, 0, 10, 13, 9, 2, 4, 14, 11]


def squares(controls, free_lines):
    return controls**2


def test_the_function_sees_controls_and_free_lines():
    circuit = QuantumCircuit(6, 1)
    circuit.mcx([0, 1, 2], 3)
    with circuit.if_test((0, 1)):
        circuit.x(0)
    assert circuit_cost(circuit, lambda controls, free: 10 * controls + free + 1) == 33 + 1


def test_a_fredkin_gate_costs_a_toffoli_gate_and_two_cnots():
    circuit = QuantumCircuit(3)
    circuit.cswap(0, 1, 2)
    assert circuit_cost(circuit, lambda controls, free: controls) == 4


@pytest.mark.parametrize(
    "price",
    [
        squares,
        lambda controls, free: 1000**controls,
        lambda controls, free: max(controls - 1, 0),
        lambda controls, free: max(9 - 3 * controls, 1) + free,
    ],
)
def test_any_prices_are_lowered(price):
    circuit = synthesize(TABLE, method="basic")
    result = optimize(circuit, cost=price, effort=1)
    assert Operator(result) == Operator(circuit)
    assert 2 * circuit_cost(result, price) < circuit_cost(circuit, price)
    assert truth_table(synthesize(TABLE, cost=price, effort=1)).tolist() == TABLE


def test_a_function_that_changes_its_prices_between_calls_steers_each_anew():
    circuit = QuantumCircuit(4)
    circuit.ccx(0, 1, 3)
    circuit.ccx(0, 2, 3)
    prices = {}

    def price(controls, free_lines):
        return prices.get(controls, 100)

    for prices[1], prices[2], toffolis in ((1, 10, 1), (10, 1, 2)):
        assert optimize(circuit, cost=price, effort=1).count_ops()["ccx"] == toffolis


def test_passes_and_stages_take_a_function():
    circuit = synthesize([0, 7, 1, 5, 4, 2, 6, 3], method="basic")
    for kind in passes.TemplateMatching, passes.ExactTemplateMatching, passes.WindowOptimization:
        figures = {}
        result = pickle.loads(pickle.dumps(kind(cost=squares)))(circuit, figures)
        assert Operator(result) == Operator(circuit)
        own = figures["revopt"][kind.__name__]
        assert own["cost"] == "custom"
        assert own["after"] == circuit_cost(result, squares) < own["before"]
    options = {"cost": squares, "effort": 1, "basis_gates": ["cx", "u"]}
    assert Operator(generate_pass_manager(1, **options).run(circuit)) == Operator(circuit)
    assert Operator(explain(circuit, **options).circuit) == Operator(circuit)


@pytest.mark.parametrize(
    ("price", "message"),
    [
        (lambda controls, free: 1.5, "an integer of at least 0, not 1.5"),
        (lambda controls, free: -1, "an integer of at least 0, not -1"),
        (lambda controls, free: 0, r"controls=\d, free_lines=\d\) must .* at least 1, not 0"),
        (lambda controls, free: [1, 1][controls], "raised IndexError"),
        (lambda controls: 1, "raised TypeError"),
    ],
)
def test_bad_prices_are_refused(price, message):
    with pytest.raises(RevoptError, match=message):
        optimize(synthesize(TABLE, method="basic"), cost=price, effort=0)
