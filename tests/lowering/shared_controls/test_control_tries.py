import pytest

from qiskit_revopt.core.gates import OPAQUE, toffoli
from qiskit_revopt.core.goal import goal_named
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.shared_controls.control_tries import ControlTrie
from tests.support import same_unitary


@pytest.mark.parametrize("cost", ["cx", "t"])
@pytest.mark.parametrize("clean", [[], [8]])
def test_common_controls_are_computed_once(cost, clean):
    gates = [toffoli(5, range(5)), toffoli(6, range(4), [4]), toffoli(7, range(4))]

    def trie(some):
        return ControlTrie(some, 9, clean, goal_named(cost), lambda literal: (0, literal))

    parts = [g.opaque.source.gates if g.kind == OPAQUE else [g] for g in trie(gates).gates()]
    result = Network.from_gates(9, [gate for part in parts for gate in part])
    assert same_unitary(result, Network.from_gates(9, gates), clean)
    assert trie(gates).price < sum(trie([gate]).price for gate in gates)
