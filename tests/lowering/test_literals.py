from qiskit_revopt.core.gates import toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.literals import conditional_and, literals_of, narrowed, toggle
from tests.support import permutation


def holds(literals, state):
    return all(state >> (literal >> 1) & 1 != literal & 1 for literal in literals)


def test_a_literal_is_a_line_and_its_polarity():
    gate = toffoli(3, [0, 2], [1])
    assert sorted(literals_of(gate)) == [0, 3, 4] and toggle(3, literals_of(gate)) == gate


def test_known_literals_lend_their_lines_to_an_and():
    known, literals = [0, 3], [4, 7, 8, 10, 13]
    gates, result = conditional_and(literals, known)
    for state, image in enumerate(permutation(Network.from_gates(7, gates))):
        assert not holds(known, state) or holds([result], image) == holds(literals, state)


def test_clean_lines_narrow_the_controls():
    literals = [0, 3, 4, 6, 9]
    gates, fewer = narrowed(literals, [5, 6, 7], 2)
    images = permutation(Network.from_gates(8, gates))
    assert len(fewer) == 2 and all(holds(fewer, images[x]) == holds(literals, x) for x in range(32))
