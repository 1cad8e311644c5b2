import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.functions.base import functions_in
from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.finders.ripple_adders import with_ripple_adders
from qiskit_revopt.search.functions.build import build_functions
from tests.support import context, networks, permutation


def adder(lines, has_carry_out, is_shallow):
    up, down = [], []
    for c, b, a in zip(lines[0:6:2], lines[1:6:2], lines[2:7:2], strict=True):
        up += [cnot(a, b), cnot(a, c), toffoli(a, [b, c])]
        plain = [toffoli(a, [b, c]), cnot(a, c), cnot(c, b)]
        shallow = [toffoli(b), cnot(c, b), toffoli(a, [b, c]), toffoli(b), cnot(a, c), cnot(a, b)]
        down = (shallow if is_shallow else plain) + down
    return up + [cnot(lines[6], lines[7])] * has_carry_out + down


def check(gates):
    network = Network.from_gates(8, gates)
    found = with_ripple_adders(network)
    built = build_functions(found, context(cost="quantum", effort=0)).result
    assert list(permutation(built)) == list(permutation(network))
    return found


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("is_shallow", [False, True])
@pytest.mark.parametrize("has_carry_out", [False, True])
@pytest.mark.parametrize("lines", [range(8), [6, 2, 7, 0, 5, 1, 3, 4]])
def test_an_adder_becomes_one_gate(lines, has_carry_out, is_shallow, direction):
    found = check([toffoli(0), *adder(lines, has_carry_out, is_shallow), cnot(0, 1)][::direction])
    assert len(found) == 3 and len(functions_in(found)) == 1


@settings(max_examples=60)
@given(networks(8, 8, 1), st.integers(0, 19), st.booleans(), st.permutations(range(8)))
def test_a_stray_gate_never_changes_the_function(stray, position, replaces, lines):
    gates = adder(lines, True, False)
    gates[position : position + replaces] = stray.gates
    check(gates)
