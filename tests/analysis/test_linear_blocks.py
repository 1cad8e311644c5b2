from hypothesis import assume, given

from qiskit_revopt.analysis.linear_blocks import alike_blocks, is_linear
from qiskit_revopt.core.gates import cnot, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.splicing import with_blocks_replaced
from tests.support import same_unitary
from tests.support_lowered import lowered_networks


def groups_of(network, placed=False):
    return list(alike_blocks(network, is_linear(network), 3, 20, 8, placed))


@given(lowered_networks())
def test_each_block_may_move_to_its_first_gate(network):
    blocks = [block for group in groups_of(network) for block in group]
    assume(blocks)
    parts = [network.take(block).with_phase(0) for block in blocks]
    assert all(is_linear(part).all() and len(part.used_lines()) <= 3 for part in parts)
    assert same_unitary(with_blocks_replaced(network, blocks, parts), network)


def test_copies_on_other_lines_are_alike_unless_placed():
    gates = [cnot(a + i, a + 1 - i) for a in (0, 2) for i in (0, 1, 0, 1)]
    network = Network.from_gates(4, [*gates[:4], toffoli(0, [1, 2, 3]), hadamard(2), *gates[4:]])
    assert list(map(len, groups_of(network))) == [2]
    assert list(map(len, groups_of(network, placed=True))) == [1, 1]
