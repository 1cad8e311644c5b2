import io

import numpy as np
import pytest
from hypothesis import given, settings
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.circuit import Parameter
from qiskit.quantum_info import random_statevector
from qiskit.transpiler import CouplingMap

from qiskit_revopt import explain, generate_pass_manager
from qiskit_revopt.core.errors import InputError
from qiskit_revopt.transpiler.report import trials
from tests.support_programs import cx_count, outcomes, programs

ALL = ["zero_state", "measured_only", "cross_barriers"]
TARGET = {"basis_gates": ["cx", "u"], "seed_transpiler": 1}


def sampled(circuit, level=1, **options):
    return transpile(
        circuit, init_method="revopt_sampling", optimization_level=level, **TARGET, **options
    )


def swap_test():
    circuit = QuantumCircuit(5, 1)
    circuit.ry(0.4, [1, 2])
    circuit.ry(1.1, [3, 4])
    circuit.h(0)
    circuit.cswap([0, 0], [1, 2], [3, 4])
    circuit.h(0)
    circuit.measure(0, 0)
    return circuit


def fenced():
    circuit = QuantumCircuit(4)
    circuit.h([0, 1])
    circuit.ccx(0, 1, 2)
    circuit.barrier()
    circuit.ccx(0, 1, 2)
    circuit.ccx(0, 1, 3)
    circuit.measure_all()
    return circuit


@settings(max_examples=30)
@given(programs())
def test_the_outcomes_are_kept(circuit):
    result = sampled(circuit, 2)
    assert np.allclose(outcomes(result), outcomes(circuit))


def test_qubits_that_may_not_start_at_zero():
    circuit, state = fenced(), random_statevector(16, seed=1)
    result = sampled(circuit, qubits_initially_zero=False)
    assert np.allclose(outcomes(result, state), outcomes(circuit, state))
    assert result.metadata["revopt"]["assumed"] == {"measured_only": True, "cross_barriers": True}
    assert cx_count(result) == 3 and not circuit.metadata


def test_a_swap_test_needs_half_of_each_fredkin_gate():
    result = sampled(swap_test())
    assert np.allclose(outcomes(result), outcomes(swap_test()))
    assert cx_count(result) <= 10


def test_on_a_device_it_is_no_worse_than_the_exact_stage():
    options = {"coupling_map": CouplingMap.from_line(6), "optimization_level": 2, **TARGET}
    exact, result = (
        transpile(swap_test(), init_method=m, **options) for m in ("revopt", "revopt_sampling")
    )
    assert np.allclose(outcomes(result), outcomes(swap_test()))
    assert cx_count(result) <= cx_count(exact)


def test_rotations_go_from_a_circuit_with_no_logic_and_their_parameters_stay():
    circuit = QuantumCircuit(3, 1)
    circuit.ry(Parameter("a"), 0)
    circuit.h(1)
    circuit.rxx(Parameter("b"), 1, 2)
    circuit.measure(0, 0)
    qpy.dump(sampled(circuit, 3), stored := io.BytesIO())
    (result,) = qpy.load(io.BytesIO(stored.getvalue()))
    assert cx_count(result) == 0
    assert np.allclose(outcomes(result.assign_parameters([np.pi, 1])), [0, 1])


def test_level_0_assumes_nothing():
    result = sampled(fenced(), 0)
    assert cx_count(result) == 18 and not result.metadata


@pytest.mark.parametrize("name", ALL)
def test_a_pass_manager_takes_each_alone(name):
    exact, result = (
        generate_pass_manager(1, allow=allow, **TARGET).run(fenced()) for allow in ((), name)
    )
    assert result.metadata["revopt"]["assumed"] == {name: True}
    assert cx_count(result) < cx_count(exact)


@pytest.mark.parametrize("name", ["constants", "garbage", "output_permutation", "dirty_helpers"])
def test_a_pass_manager_refuses_the_allowances_of_functions(name):
    with pytest.raises(InputError, match=f"cannot allow '{name}'"):
        generate_pass_manager(allow=[name])


def test_zero_state_needs_qubits_at_zero():
    with pytest.raises(InputError, match=r"zero_state.*qubits_initially_zero=False"):
        generate_pass_manager(allow=["zero_state"], qubits_initially_zero=False)


def test_explain_says_what_each_would_gain(monkeypatch):
    monkeypatch.setattr(trials, "SECONDS", 10_000)
    monkeypatch.setattr(trials, "FOR_TRANSPILING", trials.FOR_TRANSPILING[:-1])
    data = explain(fenced(), optimization_level=1, **TARGET).to_dict()
    gains = {row["change"]: row["counts"]["two_qubit_gates"] for row in data["trials"]}
    for allow in [ALL, *([name] for name in ALL)]:
        result = generate_pass_manager(1, allow=allow, **TARGET).run(fenced())
        assert gains[f"allow={allow}"] == cx_count(result)
