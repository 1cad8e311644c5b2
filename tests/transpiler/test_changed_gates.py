"""A gate does what its ``Operator`` says, through every entry point, whatever its class says."""

from functools import partial

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import ControlledGate, Gate, library
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler.passes import HLSConfig
from qiskit.transpiler.passes.synthesis import plugin

from qiskit_revopt import PermutationOracle, check_equivalence, optimize, passes
from qiskit_revopt.core.network import Network
from qiskit_revopt.transpiler.convert import opaque_gates, rotations
from tests.support import unitary

stock = partial(transpile, basis_gates=["cx", "u"], qubits_initially_zero=False, seed_transpiler=1)
ours = partial(stock, init_method="revopt")
ROUTES = {
    **{f"level {level}": partial(ours, optimization_level=level) for level in range(3)},
    **{cost: partial(optimize, cost=cost, effort=1) for cost in ("cx", "quantum")},
    **{name: getattr(passes, name)() for name in ("ToffoliLowering", "TemplateMatching")},
}


def holding(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def counter(width):
    circuit = QuantumCircuit(width)
    circuit.ccx(0, 1, width - 1)
    circuit.cx(0, 1)
    circuit.t(1)
    circuit.x(0)
    return circuit


def redefined(gate):
    gate.definition = counter(gate.num_qubits)
    return holding(gate)


def reversed_after_use(gate):
    circuit = holding(gate)
    Operator(circuit)
    return circuit.reverse_ops()


def own_control(base):
    width = base.num_qubits + 1
    return holding(ControlledGate("mine", width, [], definition=counter(width), base_gate=base))


def subclassed(parent, argument):
    class Mine(parent):
        def _define(self):
            self.definition = counter(self.num_qubits)

    return holding(Mine(argument))


def with_another_base():
    gate = library.MCPhaseGate(np.pi / 2, 3)
    Operator(gate)
    gate.base_gate = library.HGate()
    return holding(gate)


def with_its_source_changed():
    source = QuantumCircuit(3)
    source.cx([0, 1, 2], [1, 2, 0])
    circuit = holding(library.LinearFunction(source))
    source.data.pop()
    return circuit


CIRCUITS = {
    "reversed control": lambda: reversed_after_use(counter(3).to_gate().control(annotated=False)),
    "reversed adder": lambda: reversed_after_use(library.HalfAdderGate(2)),
    "redefined adder": lambda: redefined(library.ModularAdderGate(2)),
    "redefined mcx": lambda: redefined(library.MCXGate(3)),
    "named box": lambda: redefined(Gate("box", 3, [])),
    "own control": lambda: own_control(library.CXGate()),
    # Qiskit gives the base gate the controlled gate's parameters, and there are none.
    "own control of a phase": lambda: own_control(library.MCPhaseGate(np.pi / 2, 2)),
    "own control of a matrix": lambda: own_control(library.UnitaryGate(np.eye(4)[[1, 2, 3, 0]])),
    "own control of a pattern": lambda: own_control(library.PermutationGate([1, 2, 0])),
    "own control of a cu": lambda: own_control(library.CUGate(0.4, 0.3, 0.2, 0.1)),
    "subclassed pattern": lambda: subclassed(library.PermutationGate, [1, 2, 0]),
    "subclassed oracle": lambda: subclassed(PermutationOracle, [2, 1, 3, 0, 7, 6, 4, 5]),
    "another base": with_another_base,
    "controlled cu": lambda: holding(library.CUGate(0.4, 0.3, 0.2, 0.1).control(annotated=False)),
    "linear function": with_its_source_changed,
}


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("name", CIRCUITS)
def test_the_result_has_the_gates_operator(name, route):
    result = ROUTES[route](CIRCUITS[name]())
    assert Operator.from_circuit(result) == Operator(CIRCUITS[name]())
    assert check_equivalence(CIRCUITS[name](), result)


@pytest.mark.parametrize("level", [0, 1])
def test_a_gate_named_box_reaches_the_basis(level):
    result = ours(CIRCUITS["named box"](), optimization_level=level)
    assert set(result.count_ops()) == {"cx", "u"}


def test_level_zero_looks_inside_control_flow():
    body = CIRCUITS["redefined adder"]()
    circuit = QuantumCircuit(4, 1)
    circuit.if_test((0, True), body, range(4), [])
    result = ours(circuit, optimization_level=0, basis_gates=["cx", "u", "if_else"])
    assert Operator(result.data[0].operation.blocks[0]) == Operator(body)


def test_level_zero_leaves_genuine_gates_to_qiskit():
    circuit = holding(library.ModularAdderGate(2)).compose(holding(counter(4).to_gate()))
    assert ours(circuit, optimization_level=0) == stock(circuit, optimization_level=0)


def test_the_linear_plugin_goes_by_the_matrix():
    result = stock(with_its_source_changed(), hls_config=HLSConfig(linear_function=["revopt"]))
    assert Operator.from_circuit(result) == Operator(with_its_source_changed())


def test_another_packages_default_plugin_builds_its_gate(monkeypatch, request):
    class Theirs(plugin.HighLevelSynthesisPlugin):
        def run(self, high_level_object, **options):
            built.append(high_level_object.name)
            return counter(3)

    manager, built = plugin.HighLevelSynthesisPluginManager, []
    start, method = manager.__init__, manager.method

    def with_theirs(self):
        start(self)
        self.plugins_by_op["theirs"] = ["default"]

    def found(self, name, kind):
        return Theirs() if name == "theirs" else method(self, name, kind)

    monkeypatch.setattr(manager, "__init__", with_theirs)
    monkeypatch.setattr(manager, "method", found)
    opaque_gates._names.cache_clear()
    request.addfinalizer(opaque_gates._names.cache_clear)
    circuit = redefined(Gate("theirs", 3, []))
    circuit.ccx(0, 1, 2)
    assert Operator.from_circuit(ours(circuit)) == Operator(circuit)
    assert "theirs" in built


@pytest.mark.parametrize("level", [0, 2])
@pytest.mark.parametrize("matrix", [np.eye(4)[[1, 2, 3, 0]], random_unitary(4, seed=1).data])
def test_a_reversed_matrix_gate_does_what_its_matrix_says(matrix, level):
    circuit = QuantumCircuit(2)
    circuit.append(library.UnitaryGate(matrix).reverse_ops(), [0, 1])
    result = transpile(circuit, None, ["cx", "u"], optimization_level=level, init_method="revopt")
    assert Operator.from_circuit(result) == Operator(circuit)


@pytest.mark.parametrize("level", [0, 3])
def test_a_renamed_oracle_does_what_its_table_says(level):
    gate = PermutationOracle([1, 2, 3, 0])
    gate.definition = QuantumCircuit(2)
    gate.definition.cx(0, 1)
    circuit = QuantumCircuit(2)
    circuit.append(gate.reverse_ops(), [0, 1])
    result = transpile(circuit, None, ["cx", "u"], optimization_level=level, init_method="revopt")
    assert Operator.from_circuit(result) == Operator(circuit)


@pytest.mark.parametrize("level", [0, 1, 3])
@pytest.mark.parametrize(
    "change",
    [
        lambda gate: gate.inverse(annotated=True),
        lambda gate: gate.control(annotated=True),
        lambda gate: gate.reverse_ops(),
    ],
)
@pytest.mark.parametrize("is_subclass", [False, True])
def test_a_fourier_transform_does_what_its_matrix_says(is_subclass, change, level):
    class Mine(library.QFTGate):
        def _define(self):
            self.definition = QuantumCircuit(2)
            self.definition.cx(0, 1)

    gate = Mine(2) if is_subclass else library.QFTGate(2)
    gate.definition.global_phase += 0.5
    circuit, changed = QuantumCircuit(3), change(gate)
    circuit.append(changed, range(changed.num_qubits))
    result = transpile(circuit, None, ["cx", "u"], optimization_level=level, init_method="revopt")
    assert Operator.from_circuit(result) == Operator(circuit)


def renamed(gate, name):
    gate = gate.to_mutable()
    gate.name = name
    return gate


class RootWithAnotherBody(library.CSXGate):
    def _define(self):
        self.definition = QuantumCircuit(2).compose(library.CXGate(), [1, 0])


def open_mcx_with_another_body():
    gate = library.MCXGate(3, ctrl_state=5)
    gate.base_gate = library.HGate()
    gate.definition = QuantumCircuit(4).compose(library.CXGate(), [2, 3])
    return gate


@pytest.mark.parametrize(
    "build",
    [
        lambda: renamed(library.CSXGate(), "mine").power(2, annotated=True),
        lambda: renamed(library.CRYGate(0.3), "mine").control(annotated=True),
        lambda: renamed(library.PermutationGate([2, 0, 1]), "ccx"),
        lambda: library.C3XGate().power(3, annotated=True),
        lambda: RootWithAnotherBody().control(annotated=True),
        open_mcx_with_another_body,
    ],
)
@pytest.mark.parametrize("level", [0, 2])
def test_a_name_decides_nothing(build, level):
    gate = build()
    circuit = QuantumCircuit(4)
    circuit.append(gate, range(gate.num_qubits))
    options = {"optimization_level": level, "qubits_initially_zero": False}
    result = transpile(circuit, None, ["cx", "u"], init_method="revopt", **options)
    assert Operator.from_circuit(result) == Operator(circuit) == Operator(optimize(circuit))


@pytest.mark.parametrize("gate", [library.CUGate(0.1, 0.2, 0.3, 0.4), library.CHGate()])
def test_a_controlled_gate_is_not_read_from_its_base_gate(gate):
    gate = gate.to_mutable()
    gate.base_gate = library.XGate()
    network = Network.from_gates(2, rotations.rotation_gates(gate))
    assert Operator(unitary(network)) == Operator(gate)
