import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from qiskit_revopt import RevoptError, check_equivalence, circuit_cost, synthesize
from qiskit_revopt.core.costs import NCV
from qiskit_revopt.core.gates import PHASE, SWAP, VDG, H, V, X
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.ncv import is_ncv
from qiskit_revopt.passes import WindowOptimization
from qiskit_revopt.rewriting.templates.generator import ncv_gates
from qiskit_revopt.rewriting.windows import SCHEMES
from qiskit_revopt.search.logic.windows import OPTIMIZERS, named_optimizers, optimize_windows
from tests.support import COST_MODELS, context, networks, same_unitary

FOUR_49 = [15, 1, 12, 3, 5, 6, 8, 7, 0, 10, 13, 9, 2, 4, 14, 11]


def hidden_cnot(width=3, controls=()):
    """Four gates that equal one, under further controls."""
    circuit = QuantumCircuit(width)
    for _ in range(2):
        circuit.mcx([*controls, 0], 1)
        circuit.mcx([*controls, 0, 1], 2)
    return circuit


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("optimizer", OPTIMIZERS)
def test_each_scheme_and_optimizer_shrinks_a_synthesised_circuit(scheme, optimizer):
    circuit = synthesize(FOUR_49, method="basic")
    circuit.global_phase = 0.3
    windows = WindowOptimization(
        scheme, optimizer, cost="quantum", effort=1, negative_controls=False
    )
    manager = PassManager(windows)
    result = manager.run(circuit)
    figures = manager.property_set["revopt"]["WindowOptimization"]
    assert Operator(result) == Operator(circuit)
    assert figures["after"] == circuit_cost(result, "quantum") < 0.9 * figures["before"]
    assert not any("_o" in name for name in result.count_ops())


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@settings(max_examples=20)
@given(
    networks(max_lines=5, max_gates=14, kinds=(X, X, X, X, SWAP, V, VDG, PHASE, H)),
    st.sampled_from(SCHEMES),
    st.sampled_from(["cx", "quantum"]),
)
def test_the_unitary_is_kept_and_the_cost_never_rises(optimizer, network, scheme, cost):
    options = context(COST_MODELS[cost], effort=1)
    result = optimize_windows(
        network, options, scheme, named_optimizers(optimizer, network, options)
    )
    assert same_unitary(result, network)
    assert options.prices.of(result) <= options.prices.of(network)


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@settings(max_examples=15)
@given(st.lists(st.sampled_from(ncv_gates(3)), min_size=10, max_size=24), st.sampled_from(SCHEMES))
def test_ncv_circuits_stay_ncv_circuits(optimizer, gates, scheme):
    network, options = Network.from_gates(3, gates), context(NCV)
    result = optimize_windows(
        network, options, scheme, named_optimizers(optimizer, network, options)
    )
    assert same_unitary(result, network)
    assert len(result) <= len(network) and all(map(is_ncv, result))


@pytest.mark.parametrize("optimizer", ["exact", "templates"])
def test_ncv_windows_shrink(optimizer):
    circuit = QuantumCircuit(3)
    for _ in range(2):
        circuit.csx(1, 2)
        circuit.cx(0, 1)
        circuit.append(circuit.data[0].operation.inverse(), [1, 2])
        circuit.cx(0, 1)
        circuit.csx(0, 2)
    result = WindowOptimization("line", optimizer, cost="ncv")(circuit)
    assert Operator(result) == Operator(circuit) and result.size() == 0


@pytest.mark.parametrize("width", [6, 63, 64, 65])
def test_a_window_grows_across_gates_that_commute(width):
    circuit = QuantumCircuit(width)
    for instruction in hidden_cnot():
        circuit.append(instruction.operation, range(len(instruction.qubits)))
        circuit.rz(0.1, 0)
        circuit.ccx(0, width - 2, width - 1)
        circuit.h(width - 1)
    result = WindowOptimization(optimizer="exact")(circuit)
    assert result.size() == circuit.size() - 3
    assert check_equivalence(circuit, result)


def test_a_window_stops_at_a_measurement():
    circuit = QuantumCircuit(3, 1)
    circuit.ccx(0, 1, 2)
    circuit.measure(2, 0)
    circuit.ccx(0, 1, 2)
    assert WindowOptimization()(circuit) == circuit


def test_shared_controls_take_up_no_line_of_a_window():
    circuit = hidden_cnot(20, range(3, 20))
    result = WindowOptimization(optimizer="exact", cost="gates")(circuit)
    assert result.size() == 1 and check_equivalence(circuit, result)


def test_sat_goes_beyond_the_tables():
    circuit = QuantumCircuit(5)
    circuit.ccx(0, 1, 2)
    circuit.ccx(2, 3, 4)
    circuit.ccx(0, 1, 2)
    circuit.ccx(2, 3, 4)
    result = WindowOptimization(optimizer="exact", cost="gates")(circuit)
    assert result.size() == 1 and Operator(result) == Operator(circuit)


def test_logic_in_a_loop_body():
    circuit = QuantumCircuit(3)
    circuit.for_loop(range(2), None, hidden_cnot(), range(3), [])
    assert WindowOptimization()(circuit).data[0].operation.blocks[0].size() == 1


def test_a_users_function_sees_each_window_once():
    seen = []

    def optimizer(window):
        seen.append(window)
        return synthesize(Operator(window).data.real.argmax(axis=0), method="exact")

    circuit = QuantumCircuit(9)
    for low in (0, 3, 6):
        circuit.compose(hidden_cnot(), range(low, low + 3), inplace=True)
    result = WindowOptimization(optimizer=optimizer)(circuit)
    assert len(seen) == 1 and result.size() == 3
    assert check_equivalence(circuit, result)


def test_a_users_function_may_decline_or_lower():
    assert WindowOptimization(optimizer=lambda window: None)(hidden_cnot()) == hidden_cnot()
    result = WindowOptimization(
        optimizer=lambda window: transpile(window, basis_gates=["cx", "u"], optimization_level=3)
    )(hidden_cnot())
    assert Operator(result) == Operator(hidden_cnot())
    assert circuit_cost(result, "cx") < 14


def with_gate(window, name, *arguments):
    getattr(window, name)(*arguments)
    return window


@pytest.mark.parametrize(
    ("optimizer", "cause"),
    [
        (lambda window: QuantumCircuit(window.num_qubits), "differs from its window"),
        (lambda window: window.compose(QuantumCircuit(3, global_phase=1)), "global phase"),
        (lambda window: with_gate(window, "z", 0), "differs from its window"),
        (lambda window: with_gate(window, "rx", 0.1, 0), "no price"),
        (lambda window: with_gate(window, "measure_all"), "no classical bit"),
        (lambda window: QuantumCircuit(7), "on the window's 3 qubits"),
        (lambda window: [], "not list"),
    ],
)
def test_a_wrong_answer_is_refused(optimizer, cause):
    with pytest.raises(RevoptError, match=cause):
        WindowOptimization("shift", optimizer, cost="quantum")(hidden_cnot())


@pytest.mark.parametrize("name", ["scheme", "optimizer", "cost", "effort"])
def test_bad_options_name_their_cause(name):
    with pytest.raises(RevoptError, match=name):
        WindowOptimization(**{name: "best"})


def nine_gates():
    circuit = QuantumCircuit(5)
    for *controls, target in (
        (0, 1), (0, 1, 2), (2, 0), (3, 4), (2, 4, 3), (0, 1, 2, 3), (1, 4), (4, 1), (0, 4, 1),
    ):  # fmt: skip
        circuit.mcx(controls, target)
    return circuit


def windows_seen(circuit, scheme, **bounds):
    seen = []
    assert WindowOptimization(scheme, seen.append, **bounds)(circuit) == circuit
    return [[len(step.qubits) for step in window] for window in seen]


def test_nine_gates_give_six_shift_windows_of_four():
    sizes = [len(step.qubits) for step in nine_gates()]
    assert windows_seen(nine_gates(), "shift", window_size=4) == [
        sizes[start : start + 4] for start in range(6)
    ]
    assert windows_seen(nine_gates(), "shift", window_size=40) == [sizes]


def test_line_windows_cut_the_circuit_into_runs():
    on_two, on_three = [[2, 2]], [[2, 3, 2], [2, 3], [2, 2, 3]]
    assert windows_seen(nine_gates(), "line", max_lines=3) == on_two + on_three
    assert max(map(len, windows_seen(nine_gates(), "line", window_size=2))) == 2


@pytest.mark.parametrize("scheme", ["shift", "line"])
def test_max_lines_gives_a_function_wider_windows(scheme):
    circuit = QuantumCircuit(10)
    for _ in range(2):
        circuit.mcx(list(range(9)), 9)

    def empty(window):
        return QuantumCircuit(window.num_qubits)

    assert WindowOptimization(scheme, empty, max_lines=9)(circuit) == circuit
    assert not WindowOptimization(scheme, empty, max_lines=10)(circuit).data


@pytest.mark.parametrize("scheme", ["shift", "line"])
def test_bounds_hold_for_a_named_optimizer(scheme):
    circuit = synthesize([7, 1, 4, 3, 0, 2, 6, 5], method="basic")
    sizes = []
    for bounds in {"window_size": 2}, {"max_lines": 2}, {"window_size": 20, "max_lines": 3}:
        result = WindowOptimization(scheme, cost="gates", negative_controls=False, **bounds)(
            circuit
        )
        assert Operator(result) == Operator(circuit)
        sizes.append(len(result))
    assert min(sizes[:2]) > sizes[2] == 6


@pytest.mark.parametrize("bounds", [{"window_size": 1}, {"max_lines": 0}, {"max_lines": "3"}])
def test_bad_bounds_are_refused(bounds):
    with pytest.raises(ValueError, match=f"{next(iter(bounds))} must be an integer"):
        WindowOptimization(**bounds)
