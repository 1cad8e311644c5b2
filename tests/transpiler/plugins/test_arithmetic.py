import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, library
from qiskit.quantum_info import Statevector, random_statevector
from qiskit.transpiler.passes import HLSConfig

from qiskit_revopt import RevoptError
from qiskit_revopt.transpiler.plugins.arithmetic import ArithmeticPlugin

CX_BASIS, CLIFFORD_T = ["cx", "u"], ["cx", "h", "s", "sdg", "t", "tdg", "x", "z"]


def compiled(gate, methods=None, basis=CX_BASIS, idle=0, **options):
    circuit = QuantumCircuit(gate.num_qubits + idle)
    circuit.append(gate, range(gate.num_qubits))
    config = None if methods is None else HLSConfig(**{gate.name: methods})
    return transpile(circuit, basis_gates=basis, hls_config=config, seed_transpiler=1, **options)


def count(circuit, *names):
    return sum(circuit.count_ops().get(name, 0) for name in names)


@pytest.mark.parametrize("idle", [0, 3])
@pytest.mark.parametrize(
    "gate",
    [
        library.HalfAdderGate(3),
        library.FullAdderGate(3),
        library.ModularAdderGate(4),
        library.MultiplierGate(2),
        library.IntegerComparatorGate(5, 11),
    ],
    ids=lambda gate: gate.name,
)
def test_each_plugin_is_exact_and_beats_the_default(gate, idle):
    ours = compiled(gate, ["revopt"], idle=idle)
    state = random_statevector(1 << gate.num_qubits, seed=1)
    state = Statevector.from_label("0" * idle).tensor(state) if idle else state
    assert state.evolve(ours) == state.evolve(gate, list(range(gate.num_qubits)))
    assert count(ours, "cx") < count(compiled(gate, idle=idle), "cx")


def test_weighted_sum_needs_no_ancilla():
    ours = compiled(library.WeightedSumGate(3, [3, 1, 2]), ["revopt"])
    assert Statevector.from_int(0b001_101, 64).evolve(ours) == Statevector.from_int(0b110_101, 64)


def test_clifford_t_target_gets_an_exact_circuit():
    gate = library.MultiplierGate(2)
    ours, state = compiled(gate, ["revopt"], CLIFFORD_T), random_statevector(256, seed=2)
    assert state.evolve(ours) == state.evolve(gate)
    assert count(ours, "t", "tdg") < count(compiled(gate, basis=CLIFFORD_T), "t", "tdg")


def test_a_target_keeps_its_toffolis_unless_the_cost_option_says_otherwise():
    gate, basis = library.FullAdderGate(3), ["ccx", "cx", "u"]
    assert count(compiled(gate, ["revopt"], basis), "ccx") == 5
    assert count(compiled(gate, [("revopt", {"cost": "cx"})], basis), "ccx") == 0
    with pytest.raises(RevoptError, match="unknown cost 'speed'"):
        ArithmeticPlugin().run(gate, cost="speed")


def test_a_users_gate_of_the_same_name_is_declined():
    assert ArithmeticPlugin().run(Gate("FullAdder", 4, [])) is None


def test_a_method_that_the_user_names_wins_over_the_init_stage():
    gate = library.ModularAdderGate(6)
    named = compiled(gate, ["qft_d00"], init_method="revopt")
    assert count(named, "cx") == count(compiled(gate, ["qft_d00"]), "cx")
    assert count(named, "cx") > count(compiled(gate, init_method="revopt"), "cx")
