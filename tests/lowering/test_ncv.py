import random
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import NCV
from qiskit_revopt.core.errors import InputError
from qiskit_revopt.core.gates import VDG, Gate, V, X, fredkin, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.ncv import Layout, is_ncv, mapped_gate, useful_free_lines
from tests.support import same_unitary

layouts = st.tuples(st.integers(0, 40), st.booleans(), st.booleans()).map(lambda t: Layout(*t))


def check(gate, width, layout, clean=None):
    gates = mapped_gate(gate, width, layout, clean)
    assert all(is_ncv(g) and (g.kind == X or g.positive) for g in gates)
    networks = (Network.from_gates(width, side) for side in (gates, [gate]))
    assert same_unitary(*networks, clean=() if clean is None else (clean,))
    return len(gates)


@pytest.mark.parametrize("controls", [1, 2, 3, 4])
def test_every_polarity_is_exact_and_costs_its_price(controls):
    for turn, signs in enumerate(product((False, True), repeat=controls)):
        negative = [line for line, sign in enumerate(signs) if sign]
        gate = toffoli(controls, set(range(controls)) - set(negative), negative)
        assert check(gate, controls + 2, Layout(turn)) == NCV.of_gate(gate, controls + 2)


@given(layouts, st.integers(0, 3))
def test_every_layout_is_exact(layout, controls):
    check(toffoli(1, [0, 2, 4][:controls], [3]), 6, layout)
    gate = fredkin(1, 3, [0, 2, 4][:controls])
    assert check(gate, 6, layout) == NCV.of_gate(gate, 6)


def run(gates, state):
    """Follow one basis state as a sparse vector."""
    amplitudes = {state: 1}
    for gate in gates:
        stay = {X: 0, V: 0.5 + 0.5j, VDG: 0.5 - 0.5j}[gate.kind]
        new = {}
        for value, amplitude in amplitudes.items():
            kept = stay if all(value >> c & 1 for c in gate.positive) else 1
            for image, share in ((value, kept), (value ^ 1 << gate.targets[0], 1 - kept)):
                new[image] = new.get(image, 0) + amplitude * share
        amplitudes = {value: amplitude for value, amplitude in new.items() if amplitude}
    return amplitudes


@pytest.mark.parametrize(("controls", "free"), [*product([5, 6, 7, 9, 11, 14], [1, 2]), (17, 3)])
def test_wide_gates_are_exact_near_their_active_state(controls, free):
    draw = random.Random(controls)
    negative = draw.sample(range(controls), controls // 2)
    gate = toffoli(controls, set(range(controls)) - set(negative), negative)
    gates = mapped_gate(gate, controls + 1 + free, Layout())
    active = sum(1 << line for line in gate.positive)
    for wrong in [0, 0, 0, *(1 << c for c in range(controls)), draw.getrandbits(controls) | 1]:
        state = active ^ wrong | draw.getrandbits(free + 1) << controls
        assert run(gates, state) == {state ^ (not wrong) << controls: 1}


def test_prices_agree_with_the_mapping():
    for controls, free in product(range(3, 40), [1, 2, 5, 40]):
        gate, width = toffoli(controls, range(controls)), controls + 1 + free
        assert len(mapped_gate(gate, width, Layout())) == NCV.of_gate(gate, width)
        enough = controls + 1 + useful_free_lines(gate)
        assert NCV.of_gate(gate, enough) == NCV.of_gate(gate, 100)


@pytest.mark.parametrize("kind", [V, VDG])
def test_roots_with_other_controls(kind):
    assert check(Gate(kind, (0,), (), (1,)), 2, Layout()) == 3
    gate = Gate(kind, (0,), (1,), (2,))
    assert check(gate, 4, Layout(), clean=3) == 11
    check(gate, 5, Layout())
    with pytest.raises(InputError, match="helper_lines=1"):
        mapped_gate(gate, 4, Layout())
