"""Finds the ripple-carry adders of Cuccaro et al. (quant-ph/0410184) where they are written out.

A chain of MAJ blocks goes up, a CX may copy the carry out, and UMA blocks come down. A block is
known by what it does to its three lines, so both of the paper's UMA blocks count.
"""

from collections.abc import Sequence

from ...core.functions.arithmetic import adding
from ...core.gates import Gate, X
from ...core.network import Network

# The lines of a block: its carry, its bit of the register, and its addend.
Block = tuple[int, int, int]

_MAX_BLOCK_GATES = 6
_FEWEST_BLOCKS = 2
# The truth tables of those lines, over the eight values of all three.
_CARRY, _BIT, _ADDEND, _TRUE = 0xAA, 0xCC, 0xF0, 0xFF
_BEFORE = _CARRY, _BIT, _ADDEND
_BETWEEN = _CARRY ^ _ADDEND, _BIT ^ _ADDEND, _CARRY & _BIT | _ADDEND & (_CARRY | _BIT)
_AFTER = _CARRY, _CARRY ^ _BIT ^ _ADDEND, _ADDEND


def with_ripple_adders(network: Network) -> Network:
    """Return ``network`` with an ``Addition`` for each adder, and for each that runs backwards."""
    gates = _replaced(_replaced(network.gates, 1)[::-1], -1)[::-1]
    return network if len(gates) == len(network) else network.with_gates(gates)


def _replaced(gates: Sequence[Gate], sign: int) -> list[Gate]:
    result: list[Gate] = []
    position = 0
    while position < len(gates):
        blocks, top = _way_up(gates, position)
        if len(blocks) >= _FEWEST_BLOCKS and (found := _adder(gates, top, blocks, sign)):
            addition, position = found
            result += addition
        else:
            result += gates[position : max(top, position + 1)]
            position = max(top, position + 1)
    return result


def _way_up(gates: Sequence[Gate], position: int) -> tuple[list[Block], int]:
    """Return the chain of MAJ blocks that starts here, and where it ends."""
    blocks: list[Block] = []
    used: set[int] = set()
    while (
        position + 2 < len(gates)
        and len((last := gates[position + 2]).positive) == 2
        and last.kind == X
    ):
        carry, bit = last.positive
        if blocks and bit == blocks[-1][2]:
            carry, bit = bit, carry
        block = carry, bit, last.wires[-1]
        is_chained = not blocks or (carry == blocks[-1][2] and used.isdisjoint(block[1:]))
        if not is_chained or _end(gates, position, block, _BEFORE, _BETWEEN) != position + 3:
            break
        blocks.append(block)
        used.update(block)
        position += 3
    return blocks, position


def _adder(
    gates: Sequence[Gate], position: int, blocks: list[Block], sign: int
) -> tuple[list[Gate], int] | None:
    """Return the addition and its end, if the way down from ``position`` completes one."""
    carry_out: tuple[int, ...] = ()
    if position < len(gates) and (gate := gates[position]).kind == X:
        is_copy = gate.positive == gate.controls == blocks[-1][2:]
        if is_copy and not any(gate.targets[0] in block for block in blocks):
            carry_out, position = gate.targets, position + 1
    stop: int | None = position
    for block in blocks[:0:-1]:
        stop = stop and _end(gates, stop, block, _BETWEEN, _AFTER)
    # Only its UMA block tells the first carry from the first bit.
    first, second, addend = blocks[0]
    for carry, bit in ((first, second), (second, first)) if stop else ():
        if end := _end(gates, stop or 0, (carry, bit, addend), _BETWEEN, _AFTER):
            terms = [((block[2],), sign << at) for at, block in enumerate(blocks)]
            register = [bit, *(block[1] for block in blocks[1:]), *carry_out]
            return adding([((carry,), sign), *terms], register), end
    return None


def _end(
    gates: Sequence[Gate], start: int, block: Block, before: Sequence[int], after: Sequence[int]
) -> int | None:
    """Return where the gates from ``start`` have taken the lines from one state to the other."""
    tables = dict(zip(block, before, strict=True))
    for stop, gate in enumerate(gates[start : start + _MAX_BLOCK_GATES], start + 1):
        if gate.kind != X or gate.negative or not tables.keys() >= set(gate.wires):
            return None
        flip = _TRUE
        for line in gate.positive:
            flip &= tables[line]
        tables[gate.targets[0]] ^= flip
        if list(tables.values()) == list(after):
            return stop
    return None
