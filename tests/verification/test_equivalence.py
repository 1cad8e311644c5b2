import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.errors import InputError
from qiskit_revopt.core.gates import (
    BLOCKING,
    DIAGONAL,
    OPAQUE,
    PHASE,
    SWAP,
    T_ANGLE,
    VDG,
    X_TYPE,
    Z_ANGLE,
    Gate,
    H,
    Opaque,
    V,
    X,
    cnot,
    hadamard,
    phase,
    toffoli,
)
from qiskit_revopt.core.network import Network
from qiskit_revopt.verification.classical import sweeping
from qiskit_revopt.verification.equivalence import check_networks
from qiskit_revopt.verification.simulation import simulate
from tests.support import networks, same_unitary, unitary

ALL_KINDS = (X, X, SWAP, V, VDG, PHASE, H)


def rewritten(network):
    """The same unitary in other gates: each X through H, each SWAP as three X."""
    gates = []
    for gate in network:
        if gate.kind == X:
            turn = hadamard(gate.targets[0])
            gates += [turn, phase(Z_ANGLE, gate.positive + gate.targets, gate.negative), turn]
        elif gate.kind == SWAP:
            a, b = gate.targets
            gates += [cnot(a, b), toffoli(a, (*gate.positive, b), gate.negative), cnot(a, b)]
        else:
            gates.append(gate)
    return network.with_gates(gates)


def assert_sound(a, b, verdict, clean=()):
    if verdict.status != "unknown":
        assert bool(verdict) == same_unitary(a, b, clean)
    if verdict.status == "different":
        state = verdict.counterexample
        assert not any(state >> line & 1 for line in clean)
        assert not np.allclose(unitary(a)[:, state], unitary(b)[:, state])


@pytest.mark.parametrize("route", [(), ("no_matrices",), ("no_matrices", "no_enumeration")])
def test_every_route_agrees_with_the_matrix(route, request):
    for name in route:
        request.getfixturevalue(name)
    statuses = []

    @given(networks(3, 5, 10, ALL_KINDS), st.integers(0, 20), st.sampled_from([(), (0,)]))
    def run(a, dropped, clean):
        gates = list(rewritten(a))
        b = a.with_gates(gates[:dropped] + gates[dropped + 1 :])
        verdict = check_networks(a, b, clean_lines=clean)
        assert_sound(a, b, verdict, clean)
        statuses.append(verdict.status)

    run()
    assert {"equivalent", "different"} <= set(statuses)
    assert statuses.count("unknown") <= len(statuses) // 10


def ripple_adder(bits, majority):
    """Add lines 3i and 3i + 1 and the carry 3i - 1, with the carry out XORed onto 3i + 2."""
    gates = [
        gate for i in range(1, bits) for gate in majority(3 * i, 3 * i + 1, 3 * i - 1, 3 * i + 2)
    ]
    return Network.from_gates(3 * bits, gates)


def three_products(a, b, c, out):
    return [
        toffoli(out, [a, b]),
        toffoli(out, [a, c]),
        toffoli(out, [b, c]),
        cnot(a, b),
        cnot(c, b),
    ]


def two_products(a, b, c, out):
    return [toffoli(out, [a, b]), cnot(a, b), toffoli(out, [b, c]), cnot(c, b)]


def test_sat_proves_two_wide_adders_equal():
    verdict = check_networks(ripple_adder(100, three_products), ripple_adder(100, two_products))
    assert (verdict.status, verdict.method) == ("equivalent", "sat")


@pytest.mark.parametrize("extra", [[], [hadamard(3), hadamard(3)]])
def test_one_wrong_input_in_2_to_the_60_is_found_every_time(extra):
    controls = random.Random(1).sample(range(1, 90), 60)
    a = ripple_adder(30, three_products)
    needle = Network.from_gates(90, [toffoli(0, controls[:30], controls[30:])])
    b = needle + ripple_adder(30, two_products)
    verdict = check_networks(a, b + b.with_gates(extra))
    assert verdict.status == "different"
    assert simulate(a, [verdict.counterexample]) != simulate(b, [verdict.counterexample])
    assert check_networks(a, b + b.with_gates(extra)) == verdict


@pytest.mark.parametrize(("angle", "zeros"), [(Z_ANGLE, 20), (T_ANGLE, 9), (T_ANGLE >> 10, 9)])
def test_a_phase_on_one_input_in_2_to_the_40_is_found(angle, zeros):
    b = Network.from_gates(40, [phase(angle, range(zeros, 40), range(zeros))])
    assert check_networks(Network.from_gates(40), b).counterexample == 2**40 - 2**zeros


def test_a_spent_budget_is_unknown(monkeypatch):
    monkeypatch.setattr(sweeping.SweptGraph, "is_spent", True)
    monkeypatch.setattr(sweeping.SweptGraph.__init__, "__defaults__", (0,))
    for name in "BUDGET", "QUICK_BUDGET", "_GATE_WORK":
        monkeypatch.setattr(f"qiskit_revopt.verification.classical.miter.{name}", 0)
    verdict = check_networks(ripple_adder(60, three_products), ripple_adder(60, two_products))
    assert (verdict.status, verdict.method, bool(verdict)) == ("unknown", "sampled", False)
    assert verdict.tried == ("sampled", "sat", "diagrams")


@pytest.mark.parametrize("width", [3, 40])
def test_the_global_phase_counts(width):
    a = Network.from_gates(width, [toffoli(line, [line - 1]) for line in range(1, width)])
    assert check_networks(a, a.with_phase(T_ANGLE)).status == "different"
    assert check_networks(a, rewritten(a).with_phase(T_ANGLE)).status == "different"
    assert check_networks(a, rewritten(a))


def test_an_added_line_is_clean_and_must_come_back():
    a = Network.from_gates(4, [toffoli(3, [0, 1, 2])])
    gates = [toffoli(4, [0, 1]), toffoli(3, [2, 4]), toffoli(4, [0, 1])]
    assert check_networks(a, Network.from_gates(5, gates))
    assert check_networks(a, Network.from_gates(5, gates[:2])).counterexample == 0b0011
    assert check_networks(a.widened(1), Network.from_gates(5, gates)).status == "different"


@pytest.mark.parametrize("write", [lambda network: network, rewritten])
def test_constants_and_garbage(write):
    a = Network.from_gates(3, [toffoli(2, [0, 1]), cnot(0, 1)])
    b = write(Network.from_gates(3, [cnot(1, 2)]))
    assert check_networks(a, b, constant_lines=[(0, 1)], garbage_lines=[1])
    assert check_networks(a, b, constant_lines=[(0, 0)], garbage_lines=[1]).counterexample == 2
    assert check_networks(a, b, constant_lines=[(0, 1)]).counterexample == 1
    with pytest.raises(InputError, match="no line 3"):
        check_networks(a, b, garbage_lines=[3])


@pytest.mark.parametrize(
    ("role", "passes"),
    [(DIAGONAL, [True, False]), (X_TYPE, [False, True]), (BLOCKING, [False] * 2)],
)
def test_gates_pass_an_unknown_operation_only_as_its_role_allows(role, passes):
    box = Gate(OPAQUE, (0,), opaque=Opaque("box", (role,)))
    for gate, proved in zip([cnot(0, 1), cnot(1, 0)], passes, strict=True):
        verdict = check_networks(*(Network.from_gates(2, g) for g in ([box, gate], [gate, box])))
        assert verdict.status == ("equivalent" if proved else "unknown")
