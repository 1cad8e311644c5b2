"""What the user attached or chose is still there after our stages."""

import copy
import gc

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, library
from qiskit.quantum_info import Operator
from qiskit.transpiler.passes import HLSConfig

from qiskit_revopt import generate_pass_manager, optimize, passes

OPTIONS = {"basis_gates": ["cx", "u"], "qubits_initially_zero": False, "seed_transpiler": 1}
ROUTES = {
    "optimize": lambda circuit: optimize(circuit, cost="quantum"),
    "optimize for cx": optimize,
    "transpile": lambda circuit: transpile(circuit, init_method="revopt", optimization_level=1),
    **{name: getattr(passes, name)() for name in passes.__all__},
}


@pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
def test_gates_that_are_left_alone_keep_their_labels(route):
    circuit = QuantumCircuit(8)
    circuit.ccx(0, 1, 2)
    circuit.cx(0, 2)
    circuit.ccx(0, 1, 2)
    circuit.append(library.CXGate(label="link"), [3, 4])
    circuit.append(library.XGate(label="flip"), [5])
    circuit.append(library.RYGate(0.3, label="turn"), [6])
    circuit.append(library.HGate(label="mix"), [7])
    labels = {each.label: each.name for each in route(circuit) if each.label}
    assert labels == {"link": "cx", "flip": "x", "turn": "ry", "mix": "h"}


@pytest.mark.parametrize("state", [0b1111, 0b0110, 0])
@pytest.mark.parametrize("method", ["noaux_v24", "gray_code", "n_dirty_i15"])
def test_a_named_mcx_method_is_used_for_any_control_state(method, state):
    def counted(circuit, **stage):
        result = transpile(circuit, hls_config=HLSConfig(mcx=[method]), **OPTIONS, **stage)
        assert Operator.from_circuit(result) == Operator(circuit)
        return result.count_ops()["cx"]

    circuit = QuantumCircuit(7)
    circuit.mcx([0, 1, 2, 3], 4, ctrl_state=state)
    assert counted(circuit, init_method="revopt") == counted(circuit)


def test_a_copied_pass_manager_gives_the_same_result():
    circuit = QuantumCircuit(5)
    circuit.mcx([0, 1, 2], 3)
    circuit.ccx(0, 1, 4)
    manager = generate_pass_manager(2, effort=1, **OPTIONS)
    assert copy.deepcopy(manager).run(circuit) == manager.run(circuit)


@pytest.mark.parametrize("name", ["optimize for cx", "transpile", "ToffoliLowering"])
def test_no_gate_of_the_users_is_kept_alive(name):
    class Marker(Gate):
        pass

    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    circuit.append(Marker("marker", 1, []), [2])
    circuit.ccx(0, 1, 2)
    assert "marker" in ROUTES[name](circuit).count_ops()
    del circuit
    gc.collect()
    assert not any(type(each) is Marker for each in gc.get_objects())
