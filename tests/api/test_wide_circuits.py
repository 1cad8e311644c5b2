"""Wide inputs end in a result, and oversized ones in an error, without being expanded."""

from functools import partial

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import CircuitInstruction, Gate, library

import qiskit_revopt as revopt
from qiskit_revopt import passes
from qiskit_revopt.core.errors import LimitError
from qiskit_revopt.search.context import Trace

ours = partial(transpile, basis_gates=["cx", "u"], init_method="revopt", seed_transpiler=1)
ENTRY_POINTS = {
    **{cost: partial(revopt.optimize, cost=cost, effort=0) for cost in ("cx", "gates", "quantum")},
    **{f"level {level}": partial(ours, optimization_level=level) for level in (1, 2)},
    **{name: getattr(passes, name)() for name in passes.__all__},
    "circuit_cost": partial(revopt.circuit_cost, cost="quantum"),
    "simulate": lambda circuit: revopt.simulate(circuit, 1),
    "check_equivalence": lambda circuit: revopt.check_equivalence(circuit, circuit.copy()),
    **{
        name: lambda circuit, name=name: revopt.dump(circuit, name) for name in ("a.qasm", "a.real")
    },
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def holding(gate, spare=0):
    circuit = QuantumCircuit(gate.num_qubits + spare)
    circuit.append(gate, range(gate.num_qubits))
    return circuit


def nested(depth, copies):
    gate = library.CCXGate()
    for level in range(depth):
        body = QuantumCircuit(3)
        for _ in range(copies):
            body._append(CircuitInstruction(gate, body.qubits))  # ``append`` would copy it
        gate = Gate(f"level{level}", 3, [])
        gate.definition = body
    return body


@pytest.mark.parametrize("width", [63, 64, 65, 129])
@pytest.mark.parametrize("route", [ours, revopt.optimize], ids=["transpile", "optimize"])
def test_a_wide_circuit_and_its_inverse_leave_nothing(route, width):
    half = QuantumCircuit(width)
    for line in range(2, width):
        half.ccx(line - 1, line - 2, line)
    mirror = half.compose(half.inverse())
    assert not route(mirror).data
    assert set(route(mirror.measure_all(inplace=False)).count_ops()) == {"barrier", "measure"}


@pytest.mark.parametrize("name", [*ENTRY_POINTS, "truth_table"])
@pytest.mark.parametrize(("depth", "copies"), [(40, 2), (105, 1)], ids=["size", "nesting"])
def test_every_entry_point_refuses_a_circuit_past_a_limit(name, depth, copies):
    with pytest.raises(LimitError):
        ENTRY_POINTS.get(name, revopt.truth_table)(nested(depth, copies))


@pytest.mark.parametrize("name", ENTRY_POINTS)
@pytest.mark.parametrize(
    "gate",
    [
        library.IntegerComparatorGate(36, 2**33 + 5),
        library.BitFlipOracleGate(" ^ ".join(f"(a{i} & ~b{i})" for i in range(15))),
    ],
    ids=["comparator", "formula"],
)
def test_no_entry_point_asks_for_an_exponential_definition(gate, name, monkeypatch):
    monkeypatch.setattr(type(gate), "_define", lambda self: pytest.fail("it was expanded"))
    circuit = holding(gate, spare=1)
    result = ENTRY_POINTS[name](circuit)
    if name.startswith("a."):
        result = revopt.load(name)
    if isinstance(result, QuantumCircuit):
        inputs = [1, 2**29 + 4, 2**30 - 1]
        assert revopt.simulate(result, inputs) == revopt.simulate(circuit, inputs)
    else:
        assert result


def test_an_or_gate_beside_one_idle_qubit_is_no_more_work_than_an_and_gate():
    def work(gate):
        with Trace().watching() as trace:
            result = ours(holding(gate, spare=1))
        assert result.count_ops()["cx"] <= 6 * 11 - 6
        return sum(tally.work for tally in trace.tallies.values())

    assert work(library.OrGate(11)) <= 3 * work(library.AndGate(11))
