"""Gates that apply phases to parities of lines, sharing CX gates between them."""

from collections import defaultdict
from functools import lru_cache

from ...core.assembler import Assembler
from ...core.gates import T_ANGLE, TURN, cnot
from ...core.goal import Goal
from ...core.network import Network
from .multiplexer import parity_phases

# The angle on the parity of each tuple of lines.
Terms = dict[tuple[int, ...], int]

_MAX_JOINT_LINES = 60


def repay(out: Assembler, terms: Terms, goal: Goal) -> None:
    """Append gates for ``terms`` that leave every line as it was."""
    if len(terms) > 8:
        terms = _repay_products(out, terms, goal)
    lines = sorted({line for parity in terms for line in parity})
    if len(lines) <= _MAX_JOINT_LINES and any(len(parity) > 2 for parity in terms):
        _repay_jointly(out, terms, lines)
        return
    for parity, angle in terms.items():
        out.place(_template((((1 << len(parity)) - 1, angle),), len(parity)), parity)


def _repay_jointly(out: Assembler, terms: Terms, lines: list[int]) -> None:
    bit = {line: 1 << index for index, line in enumerate(lines)}
    masks = sorted((sum(map(bit.__getitem__, parity)), angle) for parity, angle in terms.items())
    out.place(_template(tuple(masks), len(lines)), lines)


@lru_cache(maxsize=2048)
def _template(terms: tuple[tuple[int, int], ...], width: int) -> Network:
    return Network.from_gates(width, parity_phases(dict(terms), range(width)))


def _repay_products(out: Assembler, terms: Terms, goal: Goal) -> Terms:
    """Pay for T gates on all pairs of two registers at once, and return the other terms.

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
                    _repay_product(out, sorted(first), list(second), angle)
    return rest


def _repay_product(out: Assembler, first: list[int], second: list[int], angle: int) -> None:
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
