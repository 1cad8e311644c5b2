import numpy as np

from qiskit_revopt.core.costs import T
from qiskit_revopt.core.gates import T_ANGLE, hadamard
from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.core.network import Network
from qiskit_revopt.phases.t_count.commuting_rotations import reduce_rotations
from qiskit_revopt.phases.t_count.todd import todd
from qiskit_revopt.synthesis.diagonal.parity_phases import parity_phases
from tests.support import same_unitary


def build(terms):
    return parity_phases(terms, range(4))


def by_todd(parities):
    return todd(np.array(parities), 4, 2, 10**9, random_state(0))[0].tolist()


def test_t_gates_on_all_parities_of_four_lines_vanish_behind_a_hadamard():
    network = Network.from_gates(4, [hadamard(0), *build(dict.fromkeys(range(1, 16), T_ANGLE))])
    result = reduce_rotations(network, by_todd, build)
    assert same_unitary(result, network) and (T.of(network), T.of(result)) == (15, 0)
    assert reduce_rotations(network, lambda parities: parities, build) is network
