"""Controlled Pauli strings: one flip each, or where they fill a table, its signs and its flips."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...core.gates import (
    PHASE,
    S_ANGLE,
    Z_ANGLE,
    Gate,
    X,
    cnot,
    hadamard,
    inverted,
    phase,
    toffoli,
)
from ...core.network import Network
from ...core.splicing import spliced

# A table takes at least this many strings, and one for every second value of its controls.
_FEWEST_ROWS = 3


class _Factor(NamedTuple):
    """The gates from ``start`` to ``stop``: ``flip`` after ``basis``, and then its inverse."""

    start: int
    stop: int
    flip: Gate
    basis: list[Gate]


def with_pauli_strings_joined(network: Network, *, in_tables: bool) -> Network:
    """Return an equivalent network.

    Args:
        in_tables: Whether the gate set has the rotations that make a table cheap.
    """
    is_wide = (network.kinds == X) & (network.sizes > 2) | (network.sizes > 3)
    is_s = (network.sizes == 1) & (network.args % Z_ANGLE == S_ANGLE)
    is_phase = network.kinds == PHASE
    if not np.any(is_phase[:-1] & (is_s[:-1] & is_wide[1:] | is_wide[:-1])) and not np.any(
        is_phase[1:] & is_wide[1:] & is_wide[:-1]
    ):
        return network
    by_controls = defaultdict(list)
    for string in _strings(network.gates):
        by_controls[frozenset(string[0].flip.controls)].append(string)
    edits = []
    for lines, strings in by_controls.items():
        is_table = in_tables and len(strings) >= max(1 << len(lines) >> 1, _FEWEST_ROWS)
        for string in strings:
            if any(factor.basis for factor in string) and (is_table or len(string) > 1):
                gates = _as_a_row(string) if is_table else _as_one_flip(string)
                part = Network.from_gates(network.num_lines, gates)
                edits.append((string[0].start, string[-1].stop, part))
    return spliced(network, edits)


def _strings(gates: Sequence[Gate]) -> Iterator[list[_Factor]]:
    position = 0
    while position < len(gates):
        # A sign can have any of its lines as the target, so its neighbours decide.
        strings = []
        for first in _factors(gates, position):
            strings.append([first])
            while following := [
                factor
                for factor in _factors(gates, strings[-1][-1].stop)
                if factor.flip[2:] == first.flip[2:]
                and all(factor.flip != each.flip for each in strings[-1])
            ]:
                strings[-1].append(following[0])
        if strings:
            yield (longest := max(strings, key=len))
        position = longest[-1].stop if strings else position + 1


def _factors(gates: Sequence[Gate], at: int) -> Iterator[_Factor]:
    if at == len(gates):
        return
    gate, following = gates[at], gates[at + 1 : at + 3]
    if gate.kind == X and len(gate.controls) > 1:
        yield _Factor(at, at + 1, gate, [])
    elif gate.angle == Z_ANGLE and len(gate.controls) > 3:
        for line in reversed(gate.positive):
            flip = toffoli(line, set(gate.positive) - {line}, gate.negative)
            yield _Factor(at, at + 1, flip, [hadamard(line)])
    elif gate.angle % Z_ANGLE == S_ANGLE and len(following) == 2:
        flip, last = following
        if flip.kind == X and len(flip.controls) > 1 and last == gate.inverse():
            if gate.wires == gate.positive == flip.targets:
                yield _Factor(at, at + 3, flip, [gate])


def _as_one_flip(string: list[_Factor]) -> list[Gate]:
    (first,), *others = (factor.flip.targets for factor in string)
    change = [gate for factor in string for gate in factor.basis]
    change += (cnot(first, line) for (line,) in others)
    return [*change, string[0].flip, *inverted(change)]


def _as_a_row(string: list[_Factor]) -> Iterator[Gate]:
    for _, _, flip, basis in string:
        if basis:
            yield phase(Z_ANGLE, flip.positive + flip.targets, flip.negative)
        if basis and basis[0].kind == PHASE:
            yield phase(-basis[0].angle, flip.positive, flip.negative)
        if not basis or basis[0].kind == PHASE:
            yield flip
