"""Cuts a network into blocks of classical gates on few lines."""

from ..core.gates import SWAP
from ..core.network import Network


def narrow_blocks(network: Network, max_lines: int) -> list[list[int]]:
    """Return the gates' positions, in groups whose order is equivalent to the network's.

    A group of several gates is classical and spans at most ``max_lines`` lines.
    """
    groups: list[list[int]] = []
    open_blocks: dict[int, tuple[set[int], list[int]]] = {}  # by line

    def close(lines: set[int], positions: list[int]) -> None:
        groups.append(sorted(positions))
        for line in lines:
            del open_blocks[line]

    for position, gate in enumerate(network):
        lines = set(gate.wires)
        met = {id(block): block for line in gate.wires if (block := open_blocks.get(line))}
        fits = gate.kind <= SWAP and len(lines) <= max_lines
        positions: list[int] = []
        # The longest blocks have the most to gain, so they are the first to be extended.
        for block in sorted(met.values(), key=lambda block: -len(block[1])):
            if fits and len(lines | block[0]) <= max_lines:
                lines |= block[0]
                if positions:
                    positions += block[1]
                else:
                    positions = block[1]
            else:
                close(*block)
        positions.append(position)
        if fits:
            open_blocks.update(dict.fromkeys(lines, (lines, positions)))
        else:
            groups.append(positions)
    while open_blocks:
        close(*next(iter(open_blocks.values())))
    return groups
