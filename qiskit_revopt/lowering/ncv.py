"""Toffoli, Fredkin and V gates as NOT, CNOT, controlled-V and controlled-V† gates.

Two controls take the five gates of Barenco et al. (Phys. Rev. A 52, 1995). More are split in two
halves whose products d and e toggle a borrowed line a, as Miller, Wille and Sasanian do (ISMVL
2011). Between toggles, V gates from a turn the target by a − (a⊕d) + (a⊕d⊕e) − (a⊕e) quarter
turns, which is 2de modulo 4. Each toggle is undone later, so it may be *loose*: it may leave its
controls mixed and other borrowed lines flipped. The target can be one of those lines.

With c ≥ 4 controls and ⌈(c − 4)/4⌉ free lines, but at least one, a gate takes 12c − 28 gates;
three controls take 14. Negative controls only change signs, unless all are: that adds a NOT.
"""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from ..core.errors import InputError
from ..core.gates import SWAP, VDG, Gate, V, X, cnot, inverted, toffoli

# A control line, and whether it is negative.
_Literal = tuple[int, bool]


class _Toggle(NamedTuple):
    """Gates that add a product of literals, or its complement, to a line."""

    gates: list[Gate]
    is_complemented: bool


class Layout(NamedTuple):
    """One of the equivalent ways to map a gate, which differ in what their neighbours cancel.

    Attributes:
        turn: Rotates the order of the controls, and of the borrowed lines.
        is_mirrored: Use the inverse circuit, which ends as the other begins.
        is_conjugated: Exchange V and V†.
        opening: Control lines whose product is toggled first.
        borrowed: The line that the opening toggles, then the lines that it may leave flipped.
    """

    turn: int = 0
    is_mirrored: bool = False
    is_conjugated: bool = False
    opening: tuple[int, ...] = ()
    borrowed: tuple[int, ...] = ()


def is_ncv(gate: Gate) -> bool:
    """Whether ``gate`` needs no mapping. H, phase and opaque gates are passed over."""
    return gate.kind > VDG or (gate.kind != SWAP and not gate.negative and len(gate.positive) < 2)


def useful_free_lines(gate: Gate) -> int:
    """Return the number of free lines beyond which ``gate`` gets no cheaper."""
    if gate.kind in (V, VDG) and len(gate.controls) > 1:
        return 2
    return max((len(gate.wires) - 2) // 4, 1) if gate.kind <= SWAP and len(gate.wires) > 3 else 0


def mapped_gate(
    gate: Gate, num_lines: int, layout: Layout, clean_line: int | None = None
) -> list[Gate]:
    """Return NCV gates with exactly the unitary of ``gate``.

    A Toffoli or Fredkin gate on four or more lines needs a free line, in any state. A V gate
    with two or more controls needs two, or else ``clean_line``, which must hold zero.
    """
    if is_ncv(gate):
        return [gate]
    if gate.kind == SWAP:
        first, second = gate.targets[:: -1 if layout.turn & 2 else 1]
        middle = toffoli(second, (*gate.positive, first), gate.negative)
        return [cnot(second, first), *mapped_gate(middle, num_lines, layout), cnot(second, first)]
    if gate.kind != X:
        parts = _root_gates(gate, num_lines, clean_line)
        return [small for part in parts for small in mapped_gate(part, num_lines, Layout())]
    literals = _literals(gate)
    turn = layout.turn % len(literals)
    toggle = _exact(literals[turn:] + literals[:turn], gate.targets[0], num_lines, layout)
    gates = toggle.gates + [toffoli(gate.targets[0])] * toggle.is_complemented
    if layout.is_conjugated:
        gates = [small.inverse() for small in gates]
    return inverted(gates) if layout.is_mirrored else gates


def shared_opening(first: Gate, second: Gate, num_lines: int) -> tuple[Layout, int]:
    """Return a layout in which two wide Toffoli gates open alike, and the length of the opening.

    If the first gate is mirrored, the two openings meet and cancel.
    """
    shared = sorted(set(_literals(first)) & set(_literals(second)))
    shared = shared[: min(len(first.controls), len(second.controls)) - 1]
    borrowed = _free_lines({*first.wires, *second.wires}, num_lines, len(shared))
    if not shared or not borrowed:
        return Layout(), 0
    borrowed += sorted({*first.targets, *second.targets} - {*first.controls, *second.controls})
    layout = Layout(opening=tuple(line for line, _ in shared), borrowed=tuple(borrowed))
    return layout, len(_loose(shared, borrowed, num_lines).gates)


def _literals(gate: Gate) -> list[_Literal]:
    return sorted((line, line in gate.negative) for line in gate.controls)


def _free_lines(used: set[int], num_lines: int, count: int) -> list[int]:
    """Return up to ``count`` lines outside ``used``, the last first: helpers are added there."""
    return list(islice((line for line in range(num_lines)[::-1] if line not in used), count))


def _root(sign: int, control: int, target: int) -> Gate:
    return Gate(V if sign > 0 else VDG, (target,), (control,))


def _exact(literals: list[_Literal], target: int, num_lines: int, layout: Layout) -> _Toggle:
    if len(literals) <= 2:
        gates, is_complemented = _narrow(literals, target)
        unmix = [cnot(literals[0][0], literals[1][0])] if len(literals) == 2 else []
        return _Toggle(gates + unmix, is_complemented)
    free = _free_lines({target, *(line for line, _ in literals)}, num_lines, len(literals))
    turn = layout.turn // len(literals) % len(free)
    free = free[turn:] + free[:turn]
    # An even half leaves no lone control at the end of its chain.
    first = [literal for literal in sorted(literals) if literal[0] in layout.opening]
    first = first or literals[: (len(literals) + 1) // 4 * 2]
    borrowed = list(layout.borrowed) or [*free, target]
    others = [borrowed[0], *(line for line in (*free, target) if line != borrowed[0])]
    rest = _loose([literal for literal in literals if literal not in first], others, num_lines)
    product = _product(_loose(first, borrowed, num_lines), rest, borrowed[0], target)
    root, *gates = product.gates
    return _Toggle([*gates, *inverted(rest.gates), root], product.is_complemented)


def _narrow(literals: Sequence[_Literal], target: int) -> _Toggle:
    """Return a loose toggle for one or two literals: a CNOT, or the four gates of a Peres gate."""
    if len(literals) == 1:
        return _Toggle([cnot(literals[0][0], target)], literals[0][1])
    (a, not_a), (b, not_b) = literals
    gates = [
        _root(-1 if not_a and not not_b else 1, a, target),
        _root(-1 if not_b and not not_a else 1, b, target),
        cnot(a, b),
        _root(1 if not_a or not_b else -1, b, target),
    ]
    return _Toggle(gates, not_a and not_b)


def _loose(literals: list[_Literal], lines: Sequence[int], num_lines: int) -> _Toggle:
    """Return a loose toggle of ``lines[0]``, as a chain that takes two literals a further line."""
    links: list[list[_Literal]] = []
    while len(literals) > 2 and len(links) + 1 < len(lines):
        count = min(len(literals) - 2, 2)
        links.append(literals[:count])
        literals = literals[count:]
    last = lines[len(links)]
    toggle = (
        _exact(literals, last, num_lines, Layout()) if literals[2:] else _narrow(literals, last)
    )
    for index in reversed(range(len(links))):
        helper = lines[index + 1]
        toggle = _product(_narrow(links[index], helper), toggle, helper, lines[index])
    return toggle


def _product(first: _Toggle, second: _Toggle, helper: int, target: int) -> _Toggle:
    """Toggle ``target`` by the product of two toggles of ``helper``, leaving the second undone."""
    d, e = (-1 if toggle.is_complemented else 1 for toggle in (first, second))
    roots = [_root(sign, helper, target) for sign in (d * e, -e, 1, -d)]
    gates = [
        roots[0], *first.gates, roots[1], *second.gates, roots[2], *inverted(first.gates), roots[3]
    ]  # fmt: skip
    return _Toggle(gates, d + e < 0)


def _root_gates(gate: Gate, num_lines: int, clean_line: int | None) -> list[Gate]:
    """Return a V or V† gate as Toffoli gates and V gates with one positive control."""
    if len(gate.controls) == 1:
        flip = toffoli(gate.negative[0])
        return [flip, Gate(gate.kind, gate.targets, gate.negative), flip]
    free = _free_lines(set(gate.wires), num_lines, 2)
    if clean_line is None and len(free) < 2:
        raise InputError(
            f"a V gate with {len(gate.controls)} controls has no exact NCV circuit without two "
            "free lines or a clean one; add one with helper_lines=1"
        )
    helper = free[0] if clean_line is None else clean_line
    toggle = toffoli(helper, gate.positive, gate.negative)
    root = Gate(gate.kind, gate.targets, (helper,))
    if clean_line is not None:
        return [toggle, root, toggle]
    # (h ⊕ c) − h = c − 2ch, and a Toffoli gate repays the 2ch.
    repay = toffoli(gate.targets[0], (*gate.positive, helper), gate.negative)
    return [root.inverse(), toggle, root, toggle, repay]
