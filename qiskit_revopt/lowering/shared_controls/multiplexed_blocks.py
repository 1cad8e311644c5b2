"""Runs of gates on one target, or of phases, that are lowered as one multiplexer."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...core.gates import DIAGONAL, OPAQUE, S_ANGLE, TURN, X_TYPE, Gate, Opaque, cnot, toffoli
from ...core.gf2.bits import set_bits
from ...core.gf2.spectra import WALSH, transform
from ...core.network import Array, Network
from ...synthesis.diagonal.multiplexer import plan_walk, rotations
from ...synthesis.diagonal.parity_phases import count_cx

MAX_RUN_CONTROLS = 12

Cubes = tuple[tuple[int, int, int], ...]  # positive mask, negative mask, angle


class Run(NamedTuple):
    """The source of an opaque gate that stands for ``gates`` until they are lowered.

    Attributes:
        template: Does the run up to a diagonal; its controls come first, then its target.
        owed: That diagonal, as angles by mask of controls; mask 0 is a global phase.
    """

    gates: tuple[Gate, ...]
    controls: tuple[int, ...]
    template: Network
    owed: tuple[tuple[int, int], ...]
    num_cx: int

    @property
    def num_owed(self) -> int:
        """About the number of CX gates that the diagonal takes alone."""
        return sum(1 for mask, _ in self.owed if mask & mask - 1) + len(self.controls) - 1

    def as_gate(self) -> Gate:
        targets = self.gates[0].targets
        roles = (DIAGONAL,) * len(self.controls) + (X_TYPE,) * len(targets)
        return Gate(OPAQUE, self.controls + targets, opaque=Opaque("run", roles, self))


def run_of(gates: Sequence[Gate]) -> Run:
    """Return the run of X gates that share a target, or of ``PHASE`` gates."""
    controls = tuple(sorted({line for gate in gates for line in gate.controls}))
    bit = {line: 1 << index for index, line in enumerate(controls)}.__getitem__
    cubes = tuple((sum(map(bit, g.positive)), sum(map(bit, g.negative)), g.angle) for g in gates)
    return Run(tuple(gates), controls, *_lowered(cubes, len(controls), bool(gates[0].targets)))


@lru_cache(maxsize=4096)
def _lowered(
    cubes: Cubes, width: int, flips: bool
) -> tuple[Network, tuple[tuple[int, int], ...], int]:
    states = np.arange(1 << width)
    gates: list[Gate] = []
    owed: dict[int, int] = {}
    if flips:
        bits = np.zeros(len(states), dtype=np.int64)
        for positive, negative, _ in cubes:
            bits ^= states & (positive | negative) == positive
        walk = plan_walk(bits, closed=True)
        gates = [cnot(control, width) for control in set_bits(walk.plain)]
        if walk.steps:
            half_turns = walk.half_turns()
            gates += rotations(walk, half_turns, range(width), width)
            _add_terms(owed, half_turns, S_ANGLE)
        elif bits[0]:
            gates.append(toffoli(width))
    else:
        for angle in sorted({cube[2] for cube in cubes}):
            counts = sum(states & (p | n) == p for p, n, a in cubes if a == angle)
            _add_terms(owed, np.asarray(counts, dtype=np.int64), angle)
    terms = tuple((mask, angle % TURN) for mask, angle in owed.items() if angle % TURN)
    return Network.from_gates(width + flips, gates), terms, count_cx(gates)


def _add_terms(terms: dict[int, int], multiples: Array, unit: int) -> None:
    """Add the diagonal that turns state ``x`` by ``unit * multiples[x]``."""
    spectrum = transform(multiples, WALSH)
    terms[0] = terms.get(0, 0) + unit * int(multiples[0])
    for mask in (np.flatnonzero(spectrum[1:]) + 1).tolist():
        terms[mask] = terms.get(mask, 0) - 2 * unit * int(spectrum[mask]) // len(multiples)
