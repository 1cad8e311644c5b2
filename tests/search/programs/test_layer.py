import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction, Parameter, library
from qiskit.quantum_info import Operator, Statevector, random_statevector

from qiskit_revopt import optimize, synthesize
from qiskit_revopt.core.errors import InputError
from tests.support_programs import bound, cx_count, outcomes, programs, same_final_states

ALL = ["zero_state", "measured_only", "cross_barriers"]
COSTS = st.sampled_from(["cx", "cx", "t", "quantum"])


def optimized(circuit, allow, cost="cx"):
    return optimize(circuit, cost=cost, effort=1, allow=allow)


def roomy(circuit):
    """Clifford+T needs a spare qubit."""
    circuit.add_bits([type(circuit.qubits[0])()])
    return circuit


@given(programs(dynamic=False), COSTS)
def test_zero_state_keeps_the_state_with_its_phase(circuit, cost):
    result = optimized(roomy(circuit), ALL, cost)
    assert Statevector(bound(result)) == Statevector(bound(circuit))
    assert result.parameters == circuit.parameters


@given(programs(), COSTS)
def test_zero_state_keeps_the_state_of_each_outcome(circuit, cost):
    assert same_final_states(optimized(roomy(circuit), ["zero_state"], cost), circuit)


@given(programs(), COSTS)
def test_measured_only_keeps_the_outcomes_of_any_input(circuit, cost):
    result = optimized(roomy(circuit), ["measured_only"], cost)
    state = random_statevector(2**circuit.num_qubits, seed=1)
    assert np.allclose(outcomes(result, state), outcomes(circuit, state))


@settings(max_examples=60)
@given(programs())
def test_all_three_keep_the_outcomes_and_are_never_worse(circuit):
    result = optimized(circuit, ALL)
    assert np.allclose(outcomes(result), outcomes(circuit))
    assert cx_count(result) <= cx_count(optimized(circuit, []))


@settings(max_examples=20)
@given(programs(dynamic=False))
def test_without_zero_state_and_measurements_the_unitary_stays(circuit):
    result = optimized(circuit, ["measured_only", "cross_barriers"])
    assert Operator(bound(result)) == Operator(bound(circuit))


def test_only_the_barriers_between_gates_go():
    circuit = QuantumCircuit(3)
    circuit.barrier()
    for _ in range(3):
        circuit.ccx(0, 1, 2)
        circuit.barrier()
    assert optimized(circuit, [], "gates").count_ops() == {"barrier": 4, "ccx": 3}
    result = optimized(circuit, ["cross_barriers"], "gates")
    assert [each.name for each in result.data] == ["barrier", "ccx", "barrier"]


def test_barriers_stay_where_nothing_is_gained():
    circuit = QuantumCircuit(3)
    circuit.cx(0, 1)
    circuit.barrier()
    circuit.cx(1, 2)
    assert optimized(circuit, ["cross_barriers"]) == circuit


def test_an_and_onto_zero_takes_three_cx_and_four_t():
    circuit = QuantumCircuit(3)
    circuit.h([0, 1])
    circuit.ccx(0, 1, 2)
    counts = optimized(circuit, ["zero_state"], "t").count_ops()
    assert (counts["cx"], counts.get("t", 0) + counts.get("tdg", 0)) == (3, 4)


@pytest.mark.parametrize(("controls", "most"), [(2, 3), (3, 6), (4, 10)])
def test_phases_ahead_of_a_measurement_are_not_repaid(controls, most):
    circuit = QuantumCircuit(controls + 1, controls + 1)
    circuit.mcx(list(range(controls)), controls)
    circuit.measure(circuit.qubits, circuit.clbits)
    circuit.h(circuit.qubits)
    circuit.measure(0, 0)
    assert cx_count(optimized(circuit, ["measured_only"])) <= most


def test_an_instruction_that_is_no_gate_still_sees_its_qubits():
    circuit = QuantumCircuit(3, 1)
    circuit.cx(1, 2)
    circuit.append(Instruction("snapshot", 1, 0, []), [2])
    circuit.cx(1, 2)
    circuit.measure(0, 0)
    result = optimized(circuit, ["measured_only"])
    assert result.count_ops() == {"cx": 1, "snapshot": 1, "measure": 1}


def test_a_body_assumes_nothing_of_its_state():
    circuit = QuantumCircuit(3, 1)
    circuit.x([0, 1])
    with circuit.for_loop(range(3)):
        circuit.ccx(0, 1, 2)
    circuit.measure(2, 0)
    (loop,) = (each for each in optimized(circuit, ALL).data if each.is_control_flow())
    assert Operator(loop.operation.blocks[0]) == Operator(library.CCXGate())


def test_the_parameters_of_dropped_gates_can_still_be_bound():
    circuit = QuantumCircuit(3, 1)
    circuit.crx(Parameter("a"), 1, 2)
    circuit.ry(Parameter("b"), 0)
    circuit.measure(0, 0)
    result = optimized(circuit, ALL)
    assert cx_count(result) == 0
    assert np.allclose(outcomes(result.assign_parameters([1, np.pi])), [0, 1])


def test_the_result_records_the_opt_ins():
    result = optimized(QuantumCircuit(1), ALL)
    assert result.metadata["revopt"]["assumed"] == dict.fromkeys(ALL, True)


def test_what_makes_no_sense_is_refused():
    with pytest.raises(InputError, match="cannot allow 'zero_state'"):
        synthesize([1, 0], allow=["zero_state"])
    circuit = QuantumCircuit(2, metadata={"revopt": {"constants": [None, 1]}})
    with pytest.raises(InputError, match="qubit 1 is marked as the constant 1"):
        optimize(circuit, allow=["zero_state", "constants"])


def test_each_step_of_a_search_through_fourier_additions_is_one_diagonal():
    compute = QuantumCircuit(6)
    compute.append(library.QFTGate(3), [3, 4, 5])
    for line, weight in enumerate([1, 2, 3]):
        for place in range(3):
            compute.cp(np.pi * weight * 2**place / 4, line, 3 + place)
    compute.append(library.QFTGate(3).inverse(), [3, 4, 5])
    circuit = QuantumCircuit(6)
    for _ in range(3):
        circuit.h(range(3))
        circuit.compose(compute, inplace=True)
        circuit.ccz(3, 4, 5, ctrl_state=1)
        circuit.compose(compute.inverse(), inplace=True)
    result = optimized(circuit, ["zero_state"])
    assert Statevector(result) == Statevector(circuit)
    assert cx_count(result) <= 3 * 6
