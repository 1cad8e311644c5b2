"""Our own routing, as users meet it: through ``transpile`` and ``generate_pass_manager``."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Parameter, library
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap, Layout, PassManager
from qiskit.transpiler.passes import ElidePermutations

from qiskit_revopt import check_equivalence, generate_pass_manager

WAYS = ["manager", "both stages", "init stage"]
BASIS = ["cz", "rz", "sx", "x"]


def compiled(circuit, coupling_map, way, level=2, **options):
    options = {
        "coupling_map": coupling_map, "basis_gates": BASIS, "seed_transpiler": 1,
        "qubits_initially_zero": False, **options,
    }  # fmt: skip
    if way == "manager":
        return generate_pass_manager(level, **options).run(circuit)
    if way != "qiskit":
        options["init_method"] = "revopt"
    if way == "both stages":
        options["optimization_method"] = "revopt"
    return transpile(circuit, optimization_level=level, **options)


def gates(circuit):
    return sum(circuit.count_ops().get(name, 0) for name in ("cz", "cx"))


def assert_exact(result, circuit, coupling_map):
    padded = QuantumCircuit(result.num_qubits).compose(circuit, range(circuit.num_qubits))
    assert Operator.from_circuit(result).equiv(Operator(padded))
    assert check_equivalence(circuit, result)
    edges = set(coupling_map.get_edges())
    for each in result.data:
        assert (
            each.name not in ("cz", "cx")
            or tuple(result.find_bit(q).index for q in each.qubits) in edges
        )


def mixed(seed, width=5, length=8):
    draw, circuit = random.Random(seed), QuantumCircuit(width, global_phase=0.3)
    circuit.ccx(0, 1, 2)
    for _ in range(length):
        a, b, c, d = draw.sample(range(width), 4)
        gate = draw.choice([
            library.CCXGate(), library.CCXGate(), library.C3XGate(), library.SwapGate(),
            library.CXGate(), library.HGate(), library.RZZGate(0.4), library.QFTGate(3),
        ])  # fmt: skip
        circuit.append(gate, [a, b, c, d][: gate.num_qubits])
    return circuit


@settings(max_examples=20)
@given(st.integers(0, 10**4), st.sampled_from(WAYS), st.integers(1, 2))
def test_results_are_exact_under_their_layout(seed, way, level):
    device = [CouplingMap.from_line(6), CouplingMap.from_grid(2, 3)][seed % 2]
    circuit = mixed(seed)
    assert_exact(compiled(circuit, device, way, level), circuit, device)


@pytest.mark.parametrize("way", WAYS)
def test_our_routing_beats_sabre_on_our_own_gates(way):
    device, circuit = CouplingMap.from_heavy_hex(3), mixed(3, 7, 14)
    ours = compiled(circuit, device, way)
    assert gates(ours) < 0.9 * gates(compiled(circuit, device, way, routing_method="sabre"))
    assert check_equivalence(circuit, ours)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("qubits", [[3, 1, 4, 2, 5], [0, 6, 2, 3, 5]], ids=["joined", "apart"])
def test_an_initial_layout_is_honoured(way, qubits):
    device, circuit = CouplingMap.from_line(7), mixed(1)
    for layout in (qubits, Layout(dict(zip(circuit.qubits, qubits, strict=True)))):
        result = compiled(circuit, device, way, initial_layout=layout)
        assert result.layout.initial_index_layout(filter_ancillas=True) == qubits
    assert_exact(result, circuit, device)
    plain = compiled(circuit, device, "qiskit", initial_layout=qubits)
    assert gates(result) <= gates(plain) - (0 not in qubits)


@pytest.mark.parametrize(
    ("option", "its_pass"),
    [({"layout_method": "dense"}, "DenseLayout"), ({"routing_method": "basic"}, "BasicSwap")],
)
def test_the_users_methods_do_the_work(option, its_pass):
    device, circuit, seen = CouplingMap.from_line(6), mixed(2), []
    manager = generate_pass_manager(2, coupling_map=device, basis_gates=BASIS, **option)
    manager.run(circuit, callback=lambda pass_, **_: seen.append(type(pass_).__name__))
    assert its_pass in seen
    assert "routing" not in manager.property_set["revopt"]["ReversibleLogic"]["methods"]
    assert_exact(compiled(circuit, device, "manager", **option), circuit, device)


def test_a_trivial_layout_stays_trivial():
    device, circuit = CouplingMap.from_line(6), mixed(4)
    result = compiled(circuit, device, "manager", layout_method="trivial")
    assert result.layout.initial_index_layout(filter_ancillas=True) == [0, 1, 2, 3, 4]
    assert_exact(result, circuit, device)


@pytest.mark.parametrize("way", WAYS)
def test_helpers_on_idle_qubits_are_no_inputs_of_the_layout(way):
    circuit = QuantumCircuit(7)
    circuit.ry(2.5, range(7))
    for target in (6, 0, 3):
        circuit.mcx([qubit for qubit in range(7) if qubit != target], target)
        circuit.ry(0.3, target)
    device = CouplingMap.from_grid(3, 4)
    result = compiled(circuit, device, way, qubits_initially_zero=True)
    assert gates(result) < gates(compiled(circuit, device, way))
    ends = result.layout.final_index_layout()
    assert len(ends) == 7
    expected = QuantumCircuit(12).compose(circuit, ends)
    assert Statevector(result).equiv(Statevector(expected))


@pytest.mark.parametrize("way", WAYS)
def test_final_measurements_stay_final_and_follow_their_qubits(way):
    logic = mixed(5, 6)
    circuit = QuantumCircuit(QuantumRegister(7, "a"))
    circuit.compose(logic, range(6), inplace=True)
    circuit.measure_all()
    result = compiled(circuit, CouplingMap.from_line(8), way)
    measured = {}
    for each in result.data:
        assert set(measured.values()).isdisjoint(each.qubits)
        if each.name == "measure":
            measured[result.find_bit(each.clbits[0]).index] = each.qubits[0]
    places = [result.find_bit(measured[bit]).index for bit in range(7)]
    assert places == result.layout.final_index_layout()
    assert check_equivalence(circuit, result, allow=["measured_only"])


def test_mid_circuit_measurements_barriers_and_parameters_keep_their_order():
    angle, circuit = Parameter("angle"), QuantumCircuit(5, 2)
    circuit.compose(mixed(6), inplace=True)
    circuit.measure(1, 0)
    circuit.reset(1)
    circuit.barrier(0, 3)
    circuit.crz(angle, 0, 4)
    circuit.compose(mixed(7), inplace=True)
    circuit.measure(4, 1)
    device = CouplingMap.from_line(5)
    result = compiled(circuit, device, "manager")
    assert gates(result) < gates(compiled(circuit, device, "manager", routing_method="sabre"))
    pair = (each.assign_parameters([0.7]) for each in (circuit, result))
    assert check_equivalence(*pair, allow=["measured_only"])


def test_a_permutation_that_an_earlier_pass_elided_is_kept():
    device, circuit = CouplingMap.from_line(5), mixed(8)
    circuit.swap(0, 3)
    circuit.swap(3, 1)
    manager = generate_pass_manager(
        coupling_map=device, basis_gates=BASIS, qubits_initially_zero=False
    )
    manager.pre_init = PassManager([ElidePermutations()])
    assert_exact(manager.run(circuit), circuit, device)


def test_a_list_of_circuits_shares_no_placement():
    device, plain = CouplingMap.from_line(5), QuantumCircuit(5)
    plain.rzz(0.2, 0, [1, 2, 3, 4])
    circuits = [mixed(9), plain, mixed(10)]
    for circuit, result in zip(circuits, compiled(circuits, device, "manager"), strict=True):
        assert_exact(result, circuit, device)


@pytest.mark.parametrize("way", WAYS)
def test_an_adder_finds_its_path(way):
    circuit = QuantumCircuit(26)
    circuit.append(library.FullAdderGate(12), range(26))
    assert gates(compiled(circuit, CouplingMap.from_heavy_hex(5), way)) <= 14 * 12 + 1


def test_the_last_block_is_free_to_permute_after_qiskits_routing():
    circuit, draw = QuantumCircuit(4), random.Random(1)
    for _ in range(25):
        circuit.cx(*draw.sample(range(4), 2))
    device = CouplingMap.from_line(4)
    plain = compiled(circuit, device, "qiskit", 1, basis_gates=["cx", "u"])
    result = compiled(
        circuit, device, "qiskit", 1, basis_gates=["cx", "u"], optimization_method="revopt"
    )
    assert result.layout.final_index_layout() != plain.layout.final_index_layout()
    assert gates(result) < gates(plain)
    assert_exact(result, circuit, device)
