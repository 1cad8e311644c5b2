import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import PHASE, S_ANGLE, Z_ANGLE, X, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.normalise.pauli_strings import with_pauli_strings_joined
from tests.support import same_unitary


def select(rows):
    gates = []
    for state, label in rows:
        ones = {line for line in range(3) if state >> line & 1}
        for line, letter in enumerate(label, 3):
            flip, turn = toffoli(line, ones, {0, 1, 2} - ones), phase(S_ANGLE, [line])
            gates += {
                "I": [],
                "X": [flip],
                "Y": [turn.inverse(), flip, turn],
                "-": [turn, flip, turn.inverse()],
                "Z": [phase(Z_ANGLE, flip.wires[: len(ones)] + flip.targets, flip.negative)],
            }[letter]
    return Network.from_gates(6, gates)


@given(st.lists(st.tuples(st.integers(0, 7), st.text("IXY-Z", max_size=3))), st.booleans())
def test_it_is_exact(rows, in_tables):
    network = select(rows)
    assert same_unitary(with_pauli_strings_joined(network, in_tables=in_tables), network)


@pytest.mark.parametrize("label", ["ZZZ", "XYZ", "ZIX", "YYI"])
def test_one_string_is_one_flip(label):
    result = with_pauli_strings_joined(select([(5, label)]), in_tables=True)
    assert result.kinds[result.sizes > 2].tolist() == [X]


def test_many_strings_are_signs_and_flips():
    result = with_pauli_strings_joined(
        select(enumerate(["XYZ", "YYI", "ZZX", "IYI"])), in_tables=True
    )
    assert result.sizes.min() == 3 and set(result.kinds.tolist()) == {X, PHASE}
