from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.angles import FreeAngle, halvable_angle
from qiskit_revopt.core.functions.diagonal import sealed
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, cnot, inverted, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.finders.closed_blocks import MAX_INPUTS, BlockFinder, opened
from qiskit_revopt.synthesis.diagonal.one_line import rotation
from tests.support import networks, same_unitary
from tests.support_angles import FIXED, FREE, bound

ANGLE = halvable_angle(0.3)


def blocks(gates, width, zeros=(), start=0):
    network = Network.from_gates(width, sealed(gates))
    finder = BlockFinder(network, opened(network), [(z, 0) for z in zeros], lambda _: None)
    found = list(finder.blocks_from(start))
    for block in found:
        new = [*network.gates[:start], *block.gates, *network.gates[block.stop :]]
        assert same_unitary(bound(new, width), bound(gates, width), zeros)
    return found


@given(
    networks(min_lines=4, max_lines=4, max_gates=8, kinds=(X, X, H, PHASE, SWAP, V)),
    st.sampled_from("xyz"), FIXED | FREE, st.sets(st.integers(0, 4)), st.integers(0, 2),
)  # fmt: skip
def test_every_block_is_exact(compute, axis, angle, zeros, start):
    turn = [gate.on([4]) for gate in rotation(axis, angle)]
    act = [*turn, cnot(3, 4), *inverted(turn), cnot(3, 4)]
    blocks([*compute, *act, *inverted(compute), *compute], 5, zeros, start)


def test_work_lines_drop_out():
    compute = [toffoli(3, [0, 1]), toffoli(4, [2, 3])]
    gates = [*compute, phase(ANGLE, [4]), *reversed(compute)]
    (block, *_) = blocks(gates, 5, zeros=[3, 4])
    assert block.stop == 5 and block.zeros == [3, 4]
    assert [gate for gate in block.gates if gate.wires] == [phase(ANGLE, [0, 1, 2])]


def test_a_free_angle_is_kept():
    turn = [gate.on([2]) for gate in rotation("y", FreeAngle.of({"a": 1}))]
    (block, *_) = blocks([toffoli(2, [0, 1]), *turn, toffoli(2, [0, 1]), *inverted(turn)], 3)
    assert {len(gate.wires) for gate in block.gates if isinstance(gate.angle, FreeAngle)} == {3}


def test_a_gate_that_the_probes_miss_still_opens_the_block():
    rare = toffoli(6, [0, 2, 3], [1, 4, 5])
    gates = [cnot(0, 7), phase(ANGLE, [7]), cnot(1, 7), cnot(2, 7), rare]
    assert [block.stop for block in blocks(gates, 8)] == [4]


def test_too_many_inputs_are_not_tried():
    flip = toffoli(0, range(1, MAX_INPUTS + 1))
    network = Network.from_gates(MAX_INPUTS + 1, [flip, phase(ANGLE, [0])] * 4)
    assert not list(BlockFinder(network, opened(network), [], lambda _: None).blocks_from(0))
