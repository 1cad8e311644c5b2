import numpy as np
import pytest

from qiskit_revopt.lowering.routing import moves
from qiskit_revopt.lowering.routing.device import UNIT
from tests.support_routing import line


def played(move, partners=(-1, -1, -1)):
    """Return the CX gates and the new places, for a gate between the ends of a line of three."""
    board = moves.Board.empty(3)
    layout = np.array([[0, 1, 2], partners])
    moves.load(layout, board.lines)
    price = moves.play(0, 2, move, layout, line(3).paths, board)[1]
    return price // UNIT, board.lines[moves.NOW].tolist()


@pytest.mark.parametrize(
    ("move", "expected"),
    [
        (moves.WALK, (4, [0, 2, 1])),
        (moves.WALK | 1 << moves.NUMBER_SHIFT, (4, [1, 0, 2])),
        (moves.WALK | moves.TRADES, (5, [1, 2, 0])),
        (moves.BRIDGE, (4, [0, 1, 2])),
        (moves.SECOND_STARTS, (1, [0, 2, 1])),
    ],
)
def test_prices_and_places(move, expected):
    assert played(move) == expected


def test_a_swap_is_cheap_only_after_a_gate_on_its_own_pair():
    assert played(moves.WALK, (-1, 2, 1))[0] == 2
    assert played(moves.WALK, (1, 0, 1))[0] == 4
