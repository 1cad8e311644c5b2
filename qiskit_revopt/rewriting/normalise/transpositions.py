"""Remove the gates that leave no line free, two at a time.

Such a gate exchanges just two basis states. Moved through other classical gates it still
exchanges two, and a product of two exchanges is an even permutation, which narrower gates can
make (Shende, Prasad, Markov and Hayes, IEEE TCAD 22(6), 2003).
"""

from itertools import groupby

from ...core.errors import InputError
from ...core.gates import SWAP, Gate, cnot, fredkin, inverted, toffoli
from ...core.gf2.bits import set_bits
from ...core.network import Network

_Exchange = tuple[int, int]


def without_full_width_gates(network: Network) -> Network:
    """Return ``network`` with a free line beside each Toffoli or Fredkin gate on four or more.

    Raises:
        InputError: If a run of classical gates is an odd permutation.
    """
    width = network.num_lines
    if width < 4 or not ((network.sizes == width) & (network.kinds <= SWAP)).any():
        return network
    gates: list[Gate] = []
    carried: _Exchange | None = None
    for gate in network:
        if gate.kind > SWAP and carried is not None:
            break
        if gate.kind > SWAP or len(gate.wires) < width:
            gates.append(gate)
            if carried is not None:
                carried = _image(gate, carried[0]), _image(gate, carried[1])
            continue
        state = sum(1 << line for line in (*gate.positive, gate.targets[0]))
        exchange = state, _image(gate, state)
        if carried is None:
            carried = exchange
        else:
            gates += _product(carried, exchange, width)
            carried = None
    if carried is not None:
        raise InputError(
            f"the logic is an odd permutation of all {width} lines, which has no exact circuit of "
            "narrow gates without a spare line; add one with helper_lines=1"
        )
    return network.with_gates(gates)


def with_few_full_width_gates(network: Network) -> Network:
    """Return ``network`` with such a gate left only in each block of logic that is odd."""
    width = network.num_lines
    if width < 4 or ((network.sizes == width) & (network.kinds <= SWAP)).sum() < 2:
        return network
    gates: list[Gate] = []
    for is_classical, group in groupby(network, key=lambda gate: gate.kind <= SWAP):
        run = list(group)
        full = [
            index for index, gate in enumerate(run) if is_classical and len(gate.wires) == width
        ]
        start = full[0] + 1 if len(full) % 2 else 0
        gates += run[:start]
        rest = Network.from_gates(width, run[start:])
        gates += without_full_width_gates(rest) if is_classical else rest
    return network.with_gates(gates)


def _image(gate: Gate, state: int) -> int:
    if any(state >> c & 1 for c in gate.negative) or not all(state >> c & 1 for c in gate.positive):
        return state
    if gate.kind == SWAP and not (state >> gate.targets[0] ^ state >> gate.targets[1]) & 1:
        return state
    return state ^ sum(1 << target for target in gate.targets)


def _product(first: _Exchange, second: _Exchange, width: int) -> list[Gate]:
    """Return gates for one exchange and then the other."""
    states = {*first, *second}
    if len(states) == 2:
        return []
    if len(states) == 3:
        low, high = [state for state in range(5) if state not in states][:2]
        return _product(first, (low, high), width) + _product((low, high), second, width)

    # Move the four states to the corners of a square, with both exchanges along one line.
    points = [*first, *second]
    moves: list[Gate] = []

    def move(gate: Gate) -> None:
        moves.append(gate)
        points[:] = [_image(gate, point) for point in points]

    def narrow(difference: int, avoided: int) -> int:
        line = next(set_bits(difference & ~avoided))
        for other in set_bits(difference ^ 1 << line):
            move(cnot(line, other))
        return line

    target = narrow(points[0] ^ points[1], 0)
    if points[2] ^ points[3] != 1 << target:
        other = narrow(points[2] ^ points[3], 1 << target)
        line = next(set_bits((points[0] ^ points[2]) & ~(1 << target | 1 << other)))
        move(fredkin(target, other, *(([line], []) if points[2] >> line & 1 else ([], [line]))))
    free = narrow((points[0] ^ points[2]) & ~(1 << target), 0)
    controls = (1 << width) - 1 ^ (1 << target | 1 << free)
    middle = toffoli(target, set_bits(controls & points[0]), set_bits(controls & ~points[0]))
    return [*moves, middle, *inverted(moves)]
