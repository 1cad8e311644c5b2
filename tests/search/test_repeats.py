import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import Operator

from qiskit_revopt import circuit_cost, optimize
from qiskit_revopt.core.gates import PHASE, SWAP, H, X, cnot, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.peres import with_peres_gates
from qiskit_revopt.search import pipeline
from qiskit_revopt.search.context import Trace
from qiskit_revopt.transpiler.convert.collect import collect
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import context, evolved, networks, same_action, unitary

blocks = networks(5, 5, 7, (X, X, X, SWAP, PHASE, H))


def grover(steps, angle=0.3, as_gates=False):
    circuit = QuantumCircuit(6)
    circuit.h(range(4))
    for _ in range(steps):
        step = QuantumCircuit(6, name="step")
        step.ccx(0, 1, 4)
        step.mcx([2, 3, 4], 5)
        step.ccx(0, 1, 4)
        step.ry(-angle, range(4))
        step.mcp(np.pi, [0, 1, 2], 3)
        step.ry(angle, range(4))
        circuit.compose(step.to_gate() if as_gates else step, range(6), inplace=True)
    return circuit


def traced(circuit, *dropped, **options):
    with Trace(frozenset(dropped)).watching() as trace:
        return optimize(circuit, **options), trace.tallies["search"].work


@pytest.mark.parametrize("as_gates", [False, True])
def test_a_thousand_steps_take_at_most_twice_the_work_of_ten(as_gates):
    (few, little), (many, much) = (traced(grover(n, as_gates=as_gates)) for n in (10, 1000))
    assert much <= 2 * little
    assert circuit_cost(many, "cx") <= 102 * circuit_cost(few, "cx")


@pytest.mark.parametrize("cost", ["cx", "t", "quantum", "ncv"])
def test_tiling_keeps_the_operator(cost):
    circuit = grover(41, as_gates=True)
    circuit.global_phase = 0.5
    assert Operator(optimize(circuit, cost=cost, effort=1)) == Operator(circuit)


def test_parameters_stay_bindable():
    angle = Parameter("angle")
    result = transpile(
        grover(41, angle, True),
        basis_gates=["cx", "u"],
        init_method="revopt",
        qubits_initially_zero=False,
    )
    for each in (result, optimize(grover(41, angle, True))):
        each.assign_parameters([0.7], inplace=True)
        assert Operator(each) == Operator(grover(41, 0.7))


@settings(max_examples=25)
@given(
    blocks, blocks, blocks, st.sampled_from(["cx", "t", "quantum"]), st.integers(0, 1),
    st.sets(st.integers(0, 4), max_size=2), st.sets(st.integers(0, 4), max_size=2),
    st.sets(st.just("output_permutation")),
)  # fmt: skip
def test_facts_hold_in_every_period(head, block, tail, cost, helpers, clean, constant, allow):
    count = 420 // max(len(block), 1) + 1
    network = Network.concatenate([head, *[block] * count, tail.with_phase(7)])
    search = context(
        cost=cost, effort=0, helper_lines=max(helpers, cost == "t"), clean_lines=frozenset(clean),
        work_lines=frozenset(clean),
        constant_lines=tuple((line, 0) for line in constant), allow=frozenset(allow),
    )  # fmt: skip
    result = pipeline.run(network, search).result
    added = range(5, result.num_lines)
    assert same_action(result, network.widened(len(added)), {*clean, *constant, *added})


def test_a_line_that_one_period_soils_is_not_clean_in_the_next():
    step = [
        toffoli(4, [0, 1, 2, 3]),
        hadamard(0),
        toffoli(1, [0, 2, 3, 4]),
        cnot(4, 5),
        hadamard(4),
    ]
    network = Network.from_gates(7, step * 100)
    found = pipeline.run(network, context(clean_lines=frozenset([5, 6])))
    assert found.method == "repeats" and same_action(found.result, network, [5, 6])


def test_garbage_is_spoilt_only_at_the_end():
    step = [hadamard(0), toffoli(2, [0, 1]), toffoli(1, [2, 3]), toffoli(4, [0, 3]), cnot(1, 3)]
    network = Network.from_gates(5, step * 101)
    search = context(cost="quantum", garbage_lines=frozenset([3, 4]), allow=frozenset(["garbage"]))
    found = pipeline.run(network, search)
    ours, theirs = (
        (abs(unitary(n)) ** 2).reshape(4, 8, -1).sum(0) for n in (found.result, network)
    )
    assert found.method == "repeats" and np.allclose(ours, theirs)


def test_peres_gates_stay_marked():
    step = [toffoli(2, [0, 1]), cnot(0, 1), hadamard(0), hadamard(2)]
    network = with_peres_gates(Network.from_gates(3, step * 120))
    search = context(cost="quantum")
    result = pipeline.run(network, search).result
    assert search.cost(result) <= search.cost(network)
    assert Operator(emit(result)) == Operator(emit(network))


@pytest.mark.parametrize("count", [700, 701])
def test_a_block_of_short_order_is_multiplied_out(count):
    step = QuantumCircuit(14)
    for line in range(1, 7):
        step.cswap(0, line, line + 1)
    for line in range(7, 13):
        step.ccx(0, line + 1, line)
    for line in reversed(range(7, 13)):
        step.ccx(0, line + 1, line)
    circuit = QuantumCircuit(14)
    for _ in range(count):
        circuit.compose(step, inplace=True)
    result = optimize(circuit, cost="gates")
    assert len(result) <= 6 * (count % 7)
    assert same_action(collect(result), collect(step if count % 7 else QuantumCircuit(14)))


def test_mirrored_ends_cancel_between_periods():
    circuit, fourier = QuantumCircuit(6), QFTGate(4).definition
    for _ in range(40):
        circuit.compose(fourier, range(4), inplace=True)
        circuit.ccx(4, 0, 5)
        circuit.h(4)
        circuit.t(4)
        circuit.ccx(5, 1, 4)
        circuit.compose(fourier.inverse(), range(4), inplace=True)
    tiled, whole = (traced(circuit, *dropped)[0] for dropped in ([], ["repeats"]))
    assert circuit_cost(tiled, "cx") <= 1.03 * circuit_cost(whole, "cx")
    assert Operator(tiled) == Operator(circuit)


def test_work_qubits_and_the_minus_state_are_known_in_every_step():
    def search(steps):
        compute, circuit = QuantumCircuit(7), QuantumCircuit(7)
        compute.append(QFTGate(3), [3, 4, 5])
        for control, line in np.ndindex(3, 3):
            compute.cp(np.pi * (control + 1) * 2**line / 4, control, 3 + line)
        compute.append(QFTGate(3).inverse(), [3, 4, 5])
        circuit.x(6)
        circuit.h(6)
        for _ in range(steps):
            circuit.compose(compute, inplace=True)
            circuit.mcx([3, 4, 5], 6, ctrl_state=3)
            circuit.compose(compute.inverse(), inplace=True)
            circuit.ry(0.3, range(3))
        return circuit

    one, tiled = (optimize(search(steps), clean_qubits=range(3, 7)) for steps in (1, 30))
    assert circuit_cost(tiled, "cx") <= 30 * circuit_cost(one, "cx")
    assert np.allclose(Operator(tiled).data[:, :8], Operator(search(30)).data[:, :8])


def test_measurements_and_resets_keep_their_places():
    circuit = QuantumCircuit(7, 2)
    circuit.x([0, 1, 2, 3, 6])
    for _ in range(101):
        circuit.reset(5)
        circuit.mcx([0, 1, 2, 3], 4)
        circuit.measure(4, 0)
        circuit.ccx(0, 6, 5)
        circuit.measure(5, 1)
    found = pipeline.run(collect(circuit), context())
    assert found.method == "repeats"
    state, outcomes = np.eye(128, 1, dtype=complex), []
    for gate in found.result:
        if gate.opaque is not None:
            ones = np.arange(128) >> gate.targets[0] & 1 == 1
            value = round(float((abs(state[ones]) ** 2).sum()), 6)
            outcomes += [] if gate.opaque.resets else [value]
            if not (gate.opaque.resets and value):
                continue
            gate = toffoli(gate.targets[0])
        state = evolved(Network.from_gates(7, [gate]), state)
    assert outcomes == [value for step in range(101) for value in (1 - step % 2, 1)]


def test_no_line_is_borrowed_after_its_last_measurement():
    circuit = QuantumCircuit(6, 1)
    circuit.measure(5, 0)
    for _ in range(150):
        circuit.mcx([0, 1, 2, 3], 4)
        circuit.h(range(5))
        circuit.t(range(5))
    result = optimize(circuit)
    on_line = [each.name for each in result.data if result.qubits[5] in each.qubits]
    assert len(on_line) > 1 and on_line[-1] == "measure"
