"""Phases on parities of lines, along Gray paths that share CX gates."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from ...core.assembler import Assembler
from ...core.gates import S_ANGLE, T_ANGLE, TURN, Z_ANGLE, Gate, cnot, hadamard, phase
from ...core.gf2.bits import set_bits
from ...core.goal import Goal
from ...core.network import Network
from .gray_paths import gray_path

# The angle on the parity of each tuple of lines.
Terms = dict[tuple[int, ...], int]

# A Gray path holds its parities in words.
_MAX_JOINT_LINES = 60


def place_parity_phases(out: Assembler, terms: Terms, goal: Goal) -> None:
    """Append gates for ``terms`` from templates, since a lowering asks for the same ones often."""
    if len(terms) > 8:
        terms = _place_products(out, terms, goal)
    lines = sorted({line for parity in terms for line in parity})
    if len(lines) <= _MAX_JOINT_LINES and any(len(parity) > 2 for parity in terms):
        bit = {line: 1 << index for index, line in enumerate(lines)}.__getitem__
        masks = sorted((sum(map(bit, parity)), angle) for parity, angle in terms.items())
        out.place(_template(tuple(masks), len(lines)), lines)
        return
    for parity, angle in terms.items():
        out.place(_template((((1 << len(parity)) - 1, angle),), len(parity)), parity)


def parity_phases(terms: Mapping[int, int], lines: Sequence[int]) -> list[Gate]:
    """Return gates that turn by ``terms[mask]`` the states on which ``mask`` has odd parity.

    The line that is in most parities visits them all, and then the next line does.
    """
    gates: list[Gate] = []
    pending = {}
    for mask, angle in terms.items():
        if mask.bit_count() == 1 or angle % Z_ANGLE == 0:
            gates += [phase(angle, [lines[bit]]) for bit in set_bits(mask) if angle % TURN]
        else:
            pending[mask] = angle
    while pending:
        masks = np.fromiter(pending, dtype=np.int64)
        host = int((masks[:, None] >> np.arange(len(lines)) & 1).sum(axis=0).argmax())
        line, corner = lines[host], 1 << host
        hosted = {mask: pending.pop(mask) for mask in masks[masks & corner != 0].tolist()}
        if all(mask.bit_count() == 2 and angle % S_ANGLE == 0 for mask, angle in hosted.items()):
            for mask, angle in hosted.items():  # a CZ and two S gates
                other = lines[(mask ^ corner).bit_length() - 1]
                gates += [phase(angle, [line]), phase(angle, [other]), *cz(other, line)]
            continue
        for step in gray_path((mask ^ corner for mask in hosted), closed=True):
            gates.append(cnot(lines[step], line))
            corner ^= 1 << step
            if corner in hosted:
                gates.append(phase(hosted.pop(corner), [line]))
    return gates


def cz(first: int, second: int) -> list[Gate]:
    return [hadamard(second), cnot(first, second), hadamard(second)]


def count_cx(gates: Sequence[Gate]) -> int:
    """Return the number of CX gates among lowered ``gates``."""
    return sum(1 for gate in gates if gate.targets and gate.positive)


@lru_cache(maxsize=2048)
def _template(terms: tuple[tuple[int, int], ...], width: int) -> Network:
    return Network.from_gates(width, parity_phases(dict(terms), range(width)))


def _place_products(out: Assembler, terms: Terms, goal: Goal) -> Terms:
    """Place the T gates on all pairs of two registers at once, and return the other terms.

    They amount to ``i**(A*B)`` for the registers' bit counts. With the registers' parities
    ``p`` and ``q``, ``A*B = A*q + p*B - p*q`` modulo 4, which takes linearly many gates.
    """
    rest = dict(terms)
    for angle in (T_ANGLE, TURN - T_ANGLE):
        neighbours = defaultdict(set)
        for parity, term_angle in terms.items():
            if len(parity) == 2 and term_angle == angle:
                neighbours[parity[0]].add(parity[1])
                neighbours[parity[1]].add(parity[0])
        alike = defaultdict(list)
        for line, others in neighbours.items():
            alike[tuple(sorted(others))].append(line)
        for second, first in alike.items():
            pairs = [(min(a, b), max(a, b)) for a in first for b in second]
            size = len(first) + len(second)
            if len(pairs) >= (2 * size if goal.gate_set.has_rotations else size + 4):
                if all(pair in rest for pair in pairs):
                    for pair in pairs:
                        del rest[pair]
                    _place_product(out, sorted(first), list(second), angle)
    return rest


def _place_product(out: Assembler, first: list[int], second: list[int], angle: int) -> None:
    def fold(register: list[int]) -> None:
        for line in register[1:]:
            out.add(cnot(line, register[0]))

    def on_pair(control: int, target: int, amount: int) -> None:
        out.place(_template(((3, amount % TURN),), 2), (control, target))

    for lines, others in ((first, second), (second, first)):
        for line in lines:
            out.rotate(line, angle * (len(others) - 1))
    fold(second)
    for lines, others in ((first, second), (second, first)):
        out.rotate(others[0], -angle * (len(lines) - 1))
        for line in lines:
            on_pair(others[0], line, angle)
        if lines is first:
            fold(first)
            on_pair(second[0], first[0], -angle)
        fold(others)
