import io

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, qasm3, qpy
from qiskit.circuit import library

from qiskit_revopt import circuit_cost, dump, load, optimize
from tests.support_measured import MEASURED, acts_as, alone, measured, t_count


def adding(n):
    return lambda x: x + (x % 2**n << n) & 4**n - 1


def test_an_and_onto_a_known_zero_takes_four_t_with_no_opt_in():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    result = optimize(circuit, cost="t", clean_qubits=[2])
    assert t_count(result) == 4 and not result.clbits and acts_as(result, circuit, [0, 1])
    assert t_count(optimize(circuit, cost="t")) == 7
    after_reset = QuantumCircuit(3)
    after_reset.reset(2)
    after_reset.barrier()
    result = optimize(after_reset.compose(circuit), cost="t")
    assert t_count(result) == 4 and acts_as(result, circuit, [0, 1])


@pytest.mark.parametrize("n", [3, 9])
def test_an_adder_takes_an_and_for_each_carry(n):
    result = measured(alone(library.ModularAdderGate(n)))
    assert (t_count(result), result.num_qubits) == (4 * (n - 1), 3 * n - 1)
    assert acts_as(result, adding(n), range(2 * n))
    assert result.metadata["revopt"]["assumed"][MEASURED] is True


def test_the_toffoli_cost_counts_each_and_once():
    result = measured(alone(library.ModularAdderGate(6)), cost="toffoli")
    assert circuit_cost(result, "toffoli") == 5 and acts_as(result, adding(6), range(12))


@pytest.mark.parametrize("options", [{"allow": ()}, {"cost": "cx"}, {"helper_lines": 0}])
def test_nothing_is_measured_unless_it_is_allowed_and_gains(options):
    assert not measured(alone(library.ModularAdderGate(3)), **options).clbits


def test_outcomes_get_a_register_of_their_own():
    circuit = alone(library.MCXGate(4))
    circuit.add_register(ClassicalRegister(1, "erased"))
    circuit.measure(4, 0)
    result = measured(circuit)
    assert [(each.name, each.size) for each in result.cregs] == [("erased", 1), ("erased_", 3)]


def test_the_result_survives_qpy_and_openqasm(tmp_path):
    result = measured(alone(library.ModularAdderGate(3)))
    stream = io.BytesIO()
    qpy.dump(result, stream)
    copies = [qpy.load(io.BytesIO(stream.getvalue()))[0], qasm3.loads(qasm3.dumps(result))]
    for name in "adder.qpy", "adder.qasm":
        dump(result, tmp_path / name)
        copies.append(load(tmp_path / name))
        assert copies[-1].metadata["revopt"]["assumed"][MEASURED]
    for copy in copies:
        copy.global_phase = result.global_phase
        assert copy.count_ops()["if_else"] == 2 and acts_as(copy, adding(3), range(6))


def test_the_result_runs_on_aer_and_keeps_interference():
    aer = pytest.importorskip("qiskit_aer")
    adder = alone(library.ModularAdderGate(3))
    result = measured(adder)
    program = result.copy_empty_like()
    program.h(range(6))  # an addition leaves this state alone, unless it leaves phases
    program.compose(result, inplace=True)
    program.h(range(6))
    program.measure_all()
    counts = aer.AerSimulator(seed_simulator=1).run(program, shots=200).result().get_counts()
    assert {key.split()[0] for key in counts} == {"0" * 8} and len(counts) == 4
