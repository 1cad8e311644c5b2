"""Programs that no unrolling reaches: loops, jumps, variables and many outcomes."""

from random import Random

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import CircuitInstruction, library
from qiskit.circuit.classical import expr, types

from qiskit_revopt import check_equivalence
from qiskit_revopt.api import program_checks
from qiskit_revopt.verification.verdict import Verdict


def until_zero(style, width=3, last="t"):
    """Repeat a round until qubit 0 reads zero."""
    circuit = QuantumCircuit(width, 1)

    def attempt():
        circuit.reset(0)
        circuit.h(0)
        for target in range(1, width):
            circuit.cx(target - 1, target)
        getattr(circuit, last)(width - 1)
        circuit.measure(0, 0)

    if style == "while":
        attempt()
        with circuit.while_loop((0, 1)):
            attempt()
    elif style == "break":
        with circuit.while_loop(expr.lift(True)):
            attempt()
            with circuit.if_test((0, 0)):
                circuit.break_loop()
    else:
        with circuit.for_loop(range(style)):
            attempt()
            with circuit.if_test((0, 1)):
                circuit.continue_loop()
            circuit.break_loop()
    return circuit


@pytest.mark.parametrize("width", [2, 6])
def test_loops_of_every_style(width):
    loop = until_zero("while", width)
    assert check_equivalence(loop, until_zero("break", width)).method == "signature"
    assert check_equivalence(loop, until_zero("break", width))
    assert check_equivalence(loop, until_zero(5, width)).status == "different"


def test_a_counterexample_may_need_a_superposition():
    verdict = check_equivalence(until_zero("while"), until_zero("break", last="tdg"))
    assert verdict.status == "different" and verdict.superposed_with is not None


@pytest.mark.parametrize("turns", [2, 3, 4])
def test_a_counter_in_a_variable(turns):
    counted, plain = QuantumCircuit(2, 2), QuantumCircuit(2, 2)
    count = counted.add_var("count", expr.lift(0, types.Uint(4)))
    with counted.while_loop(expr.less(count, turns)):
        counted.t(1)
        counted.store(count, expr.add(count, 1))
    counted.measure(0, 1)
    counted.store(expr.index(counted.cregs[0], 0), expr.bit_not(counted.clbits[1]))
    plain.p(3 * 0.7853981633974483, 1)
    plain.measure(0, 1)
    plain.x(0)
    plain.measure(0, 0)
    plain.x(0)
    assert check_equivalence(counted, plain).status == ("equivalent" if turns == 3 else "different")


def test_a_bit_that_was_never_measured_may_hold_either_value():
    a, b, c = (QuantumCircuit(2, 2) for _ in range(3))
    for circuit in a, b, c:
        circuit.measure(0, 0)
    with a.if_test((1, 1)):
        a.x(1)
    b.x(1)
    with b.if_test((1, 0)):
        b.x(1)
    assert check_equivalence(a, b)
    assert check_equivalence(a, c).status == "different"
    assert check_equivalence(a, c, allow="zero_state")


def noisy(seed, rounds, width):
    random, circuit = Random(seed), QuantumCircuit(width, 2)
    circuit.measure([0, 1], [0, 1])
    for _ in range(rounds):
        a, b, c = random.sample(range(width), 3)
        circuit.ry(random.random(), a)
        circuit.ccx(a, b, c)
        circuit.measure(b, random.randrange(2)) if random.random() < 0.7 else circuit.reset(b)
        with circuit.if_test((random.randrange(2), 1)):
            circuit.h(b)
    return circuit


def test_it_agrees_with_unrolling(monkeypatch):
    pairs = []
    for seed in range(8):
        a = noisy(seed, 3, 3)
        b = transpile(a, basis_gates=["cx", "u", "if_else"], optimization_level=1)
        b.data.insert(
            Random(seed).randrange(len(b)), CircuitInstruction(library.SGate(), b.qubits[:1])
        )
        pairs += [(a, b, allow) for allow in ((), ["measured_only"], ["zero_state"])]
    expected = [check_equivalence(a, b, allow=allow).status for a, b, allow in pairs]
    monkeypatch.setattr(program_checks, "_by_unrolling", lambda *_: Verdict("unknown", ""))
    assert [check_equivalence(a, b, allow=allow).status for a, b, allow in pairs] == expected
    assert set(expected) == {"equivalent", "different"}
