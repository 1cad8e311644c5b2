import numpy as np
from hypothesis import given

from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, toffoli
from qiskit_revopt.core.masks import CARRIED, MAX_LINES, MaskBlock, mask_blocks
from qiskit_revopt.core.network import Network
from tests.support import networks, same_unitary


def rejoined(network, *limits):
    parts = [block.rebuilt(network, block.rows) for block in mask_blocks(network, *limits)]
    return sum(parts, Network.from_gates(network.num_lines)).with_phase(network.phase)


@given(networks(kinds=(X, SWAP, V, PHASE, H)))
def test_blocks_join_up_to_the_network(network):
    joined = rejoined(network, 4, 1)
    assert len(joined) == len(network) and same_unitary(joined, network)


def test_synthesised_rows_are_those_of_their_network():
    block = MaskBlock.of_toffolis(3, [2, 0, 1], [0b001, 0b000, 0b100], [0b010, 0b000, 0b000])
    gates = [toffoli(2, [0], [1]), toffoli(0), toffoli(1, [2])]
    assert block.to_network() == Network.from_gates(3, gates)
    [cut] = mask_blocks(block.to_network(), 10)
    assert np.array_equal(cut.rows, block.rows) and cut.targets.tolist() == [2, 0, 1]


def test_a_block_ends_when_its_bits_run_out():
    network = Network.from_gates(100, [toffoli(line + 1, [line]) for line in range(99)])
    first, second = mask_blocks(network, 1000)
    assert len(first.lines) == MAX_LINES
    assert (first.start, first.stop, second.start, second.stop) == (0, 61, 61, 99)
    assert rejoined(network, 1000) == network


def test_a_gate_wider_than_a_word_is_carried():
    network = Network.from_gates(70, [toffoli(69, range(69))])
    [block] = mask_blocks(network, 10)
    assert block.rows[:, CARRIED].tolist() == [1] and rejoined(network, 10) == network
