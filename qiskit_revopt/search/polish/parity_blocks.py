"""Blocks of CX and phase gates, built afresh as parity networks where that is shorter."""

from collections import defaultdict
from dataclasses import replace
from functools import reduce
from operator import or_

import numpy as np

from ...analysis.linear_blocks import alike_blocks, with_blocks_replaced
from ...core.costs import CX
from ...core.gates import PHASE, TURN, Gate, X, toffoli
from ...core.gf2.bits import random_state, set_bits
from ...core.gf2.matrices import from_row_masks
from ...core.network import Array, Network
from ...synthesis.diagonal.parity_network import parity_network
from ..context import Context
from ..effort import ANY, QUICK
from ..linear.matrices import synthesize_matrix

_MIN_CNOTS = 6
_REACH = 512
_MAX_TERMS = 2000


def diagonal_gates(terms: dict[int, int], context: Context) -> list[Gate]:
    """Return gates that put each angle on its parity, a mask of lines, and restore the lines."""
    lines = list(set_bits(reduce(or_, terms, 0)))
    index = {line: local for local, line in enumerate(lines)}
    local = {sum(1 << index[line] for line in set_bits(p)): angle for p, angle in terms.items()}
    network = _built(
        local, np.eye(len(lines), dtype=np.uint8), context, random_state(context.options.seed)
    )
    return list(replace(network, wires=np.array(lines, dtype=np.int64)[network.wires]))


def _built(terms: dict[int, int], outputs: Array, context: Context, state: Array) -> Network:
    quick = context.at(QUICK)
    gates = parity_network(terms, outputs, lambda rest: list(synthesize_matrix(rest, quick)), state)
    return Network.from_gates(len(outputs), gates)


def resynthesize_parity_blocks(
    network: Network, context: Context, max_lines: int, tries: int, quota: int
) -> Network:
    """Return ``network`` with fewer CX gates in its H-free blocks on up to ``max_lines`` lines.

    Args:
        tries: How many parity networks to draw for each block.
        quota: How many CX gates to draw in all, roughly.
    """
    joins = (network.kinds == X) & (network.sizes <= 2)
    joins |= (network.kinds == PHASE) & (network.sizes == 1)
    state, blocks, replacements = random_state(context.options.seed), [], []
    for group in alike_blocks(network, joins, max_lines, ANY, _REACH, placed=False):
        for positions in group:
            if (
                quota <= 0
                or context.budget.exhausted
                or (network.sizes[positions] == 2).sum() < _MIN_CNOTS
            ):
                break
            block, lines = network.take(positions).compacted()
            quota -= tries * CX.of(block)
            if (new := _shorter(block, context, tries, state)) is None:
                break
            blocks.append(positions)
            replacements.append(new.relabelled(lines, network.num_lines))
    if not blocks:
        return network
    shift = sum(new.phase for new in replacements)
    return with_blocks_replaced(network, blocks, replacements).with_phase(network.phase + shift)


def _shorter(block: Network, context: Context, tries: int, state: Array) -> Network | None:
    width = block.num_lines
    held, one = [1 << line for line in range(width)], 1 << width
    angles: dict[int, int] = defaultdict(int)
    shift = 0
    for gate in block:
        value = (held[gate.controls[0]] if gate.controls else 0) ^ (0 if gate.positive else one)
        if gate.targets:
            held[gate.targets[0]] ^= value
        elif value & one:
            angles[value ^ one] -= gate.angle
            shift += gate.angle
        else:
            angles[value] += gate.angle
    terms = {parity: angle % TURN for parity, angle in angles.items() if angle % TURN}
    # Each parity that is not an input or an output takes a CX of its own.
    outputs = [value & ~one for value in held]
    floor = sum(p.bit_count() > 1 for p in {*terms, *outputs})
    if CX.of(block) <= floor or len(terms) > _MAX_TERMS:
        return None
    matrix = from_row_masks(outputs, width)
    best = min((_built(terms, matrix, context, state) for _ in range(tries)), key=CX.of)
    if CX.of(best) >= CX.of(block):
        return None
    nots = [toffoli(line) for line in range(width) if held[line] & one]
    return Network.from_gates(width, [*best, *nots], shift)
