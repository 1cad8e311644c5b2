"""Additive cost models: a network costs the sum of its gates.

``gates``, ``quantum`` and ``transistor`` are exact. ``cx``, ``t``, ``toffoli`` and ``ncv`` are
exact on networks already in their gate library, and otherwise price each gate as if lowered alone.
Opaque gates are free, since no rewrite changes them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from .angles import FreeAngle
from .gates import (
    OPAQUE,
    PHASE,
    S_ANGLE,
    SPLIT_ANGLES,
    SWAP,
    T_ANGLE,
    VDG,
    Z_ANGLE,
    Gate,
    H,
    V,
    X,
)
from .network import Array, Network
from .peres import with_peres_gates

# What a Clifford+T approximation of one finer rotation costs, roughly.
ROTATION_T = 100

# Kernels add up prices in one word, so their tables are capped.
PRICE_CAP = 1 << 40


@dataclass(frozen=True)
class CostModel:
    """The price of each gate, given how many lines it leaves free.

    Attributes:
        toffoli: Price by the number of controls and of free lines.
        all_negative: Surcharge on a gate whose controls are all negative.
        fredkin: Surcharge on a Fredkin gate over the Toffoli on as many lines.
        peres_saving: What a Peres gate saves over its Toffoli and CNOT.
        joins_pairs: Whether any such pair of neighbours counts as a Peres gate, marked or not.
    """

    name: str
    toffoli: Callable[[int, int], int] = field(compare=False, repr=False)
    all_negative: int = 0
    fredkin: int = 0
    peres_saving: int = 0
    joins_pairs: bool = False

    @property
    def is_flat(self) -> bool:
        """Whether a Toffoli gate costs no more than a NOT."""
        return self.toffoli(0, 0) == self.toffoli(2, 0) == self.toffoli(3, 0)

    @property
    def is_steep(self) -> bool:
        """Whether one more control can double a gate's price."""
        return self.toffoli(3, 1) > 2 * self.toffoli(2, 1)

    @property
    def counts_controls(self) -> bool:
        """Whether each control costs the same, and nothing else costs anything."""
        return self.toffoli is _transistors

    @property
    def _counts_lowered_gates(self) -> bool:
        return self.toffoli in (_cx, _t)

    def of(self, network: Network) -> int:
        """Return the cost of ``network``."""
        if (total := network.prices.get(self.name)) is None:
            total = network.prices[self.name] = self._sum(network)
        return total

    def _sum(self, network: Network) -> int:
        marked = with_peres_gates(network) if self.joins_pairs else network
        total = -self.peres_saving * len(marked.peres_gates)
        for (kind, controls, fineness, all_negative), count in network.shapes.items():
            total += count * self._price(kind, controls, all_negative, fineness, network.num_lines)
        if self.toffoli is _t and network.opaques:  # a rotation by a parameter that we have built
            is_free = np.array([isinstance(opaque.source, FreeAngle) for opaque in network.opaques])
            total += ROTATION_T * int(is_free[network.args[network.kinds == OPAQUE]].sum())
        if self.toffoli(0, 0):
            is_split = (network.args == SPLIT_ANGLES[0]) | (network.args == SPLIT_ANGLES[1])
            total += self.toffoli(0, 0) * int(np.count_nonzero(is_split & (network.sizes == 1)))
        return total

    def of_gate(self, gate: Gate, num_lines: int) -> int:
        """Return the cost of ``gate`` in a network of ``num_lines`` lines."""
        fineness = sum(gate.angle % unit != 0 for unit in (Z_ANGLE, S_ANGLE, T_ANGLE))
        all_negative = bool(gate.negative) and not gate.positive
        price = self._price(gate.kind, len(gate.controls), all_negative, fineness, num_lines)
        is_split = gate.angle in SPLIT_ANGLES and len(gate.controls) == 1
        return price + self.toffoli(0, 0) * is_split

    def under_controls(self, shared: int) -> "CostModel":
        """Return the model that prices each gate as if it had ``shared`` more controls."""
        if not shared or self.is_flat:
            return self
        return CostModel(
            f"{self.name}+{shared}", lambda c, free: self.toffoli(c + shared, free + 1)
        )

    def toffoli_prices(self, num_lines: int) -> Array:
        """Return the table for kernels: ``prices[controls, all controls are negative]``."""
        return _toffoli_prices(self, num_lines).copy()

    def _price(
        self, kind: int, controls: int, all_negative: bool, fineness: int, num_lines: int
    ) -> int:
        if kind == OPAQUE:
            return 0
        if kind == H:
            return 0 if self._counts_lowered_gates else self.toffoli(0, 0)
        # A phase with no positive control is written between two NOT gates.
        extra = all_negative * (2 * self.toffoli(0, 0) if kind == PHASE else self.all_negative)
        lines = controls + (0 if kind == PHASE else 2 if kind == SWAP else 1)
        as_toffoli = self.toffoli(max(lines - 1, 0), max(num_lines - lines, 0))
        if kind == SWAP:
            if self.counts_controls:
                return self.toffoli(controls, 0)
            return as_toffoli + self.fredkin + extra
        if kind in (V, VDG) and controls and self.name == "ncv":
            return _ncv_root(controls, max(num_lines - lines, 0)) + 2 * all_negative
        if kind == X or not self._counts_lowered_gates or (kind == PHASE and fineness == 0):
            return as_toffoli + extra
        fineness = fineness if kind == PHASE else 1
        if self.toffoli is _cx:
            return (1 << lines) - 2 if lines < 6 else 4 * lines * (lines - 1)
        if lines == 1:
            return (0, 0, 1, ROTATION_T)[fineness]
        if lines == 2 and fineness == 1:
            return 3
        return lines * (4 * ROTATION_T + 16 * lines)


@lru_cache(maxsize=256)
def _toffoli_prices(model: CostModel, num_lines: int) -> Array:
    prices = np.zeros((num_lines + 1, 2), dtype=np.int64)
    for controls in range(num_lines + 1):
        price = min(model.toffoli(controls, max(num_lines - controls - 1, 0)), PRICE_CAP)
        prices[controls] = price, price + model.all_negative * (controls > 0)
    return prices


def _one(controls: int, free: int) -> int:
    return 1


def _transistors(controls: int, free: int) -> int:
    return 8 * controls


def _quantum(controls: int, free: int) -> int:
    """RevLib's table, after Barenco et al. (1995) and Maslov and Dueck (2003)."""
    if controls < 2:
        return 1
    if controls >= 4 and free >= controls - 2:
        return 12 * controls - 22
    if controls >= 5 and free:
        return (52, 80, 100, 128, 152)[controls - 5] if controls < 10 else 24 * controls - 64
    return (1 << controls + 1) - 3


@lru_cache(maxsize=4096)
def _ncv(controls: int, free: int) -> int:
    """What our mapping takes. Three controls cost 14: the quantum cost's 13 needs finer roots."""
    if controls < 4:
        return (1, 1, 5, 14)[controls]
    free, half = max(free, 1), (controls + 1) // 4 * 2
    return 4 + 2 * sum(
        6 * part - 8 if part <= 2 * free + 2 else 12 * free + _ncv(part - 2 * free, controls)
        for part in (half, controls - half)
    )


def _ncv_root(controls: int, free: int) -> int:
    """Several controls toggle a borrowed line twice, and a wider Toffoli gate repays its value."""
    return (
        1 if controls == 1 else 2 + 2 * _ncv(controls, free) + _ncv(controls + 1, max(free - 1, 0))
    )


def _cx(controls: int, free: int) -> int:
    if controls <= 3:
        return (0, 1, 6, 14)[controls]
    if free:
        return 8 * controls - 12 if controls <= 3 * free + 4 else 12 * controls - 40
    if controls < 7:
        return (30, 54, 86)[controls - 4]
    return 2 * controls * (controls + 2) - 6 if controls < 20 else 4 * controls * (controls - 1)


def _t(controls: int, free: int) -> int:
    if controls <= 2:
        return (0, 0, 7)[controls]
    if free >= (controls - 1) // 2:
        return 8 * controls - 8
    return 16 * controls - 26 if free else controls * (3 * ROTATION_T + 16 * controls)


def _toffolis(controls: int, free: int) -> int:
    """With no free line, a wide gate has no circuit of Toffoli gates at all."""
    if controls <= 2:
        return (0, 0, 1)[controls]
    return 4 * controls - 8 if free else 50 * controls


GATES = CostModel("gates", _one, peres_saving=1)
QUANTUM = CostModel("quantum", _quantum, all_negative=2, fredkin=2, peres_saving=2)
QUANTUM_PERES = replace(QUANTUM, name="quantum_peres", joins_pairs=True)
TRANSISTOR = CostModel("transistor", _transistors)
NCV = CostModel("ncv", _ncv, all_negative=1, fredkin=2, peres_saving=2)
CX = CostModel("cx", _cx, fredkin=2)
# Layers do not add up, so the prices that steer towards few of them are those of their gates.
DEPTH = CostModel("depth", _cx, fredkin=2)
T = CostModel("t", _t)
T_DEPTH = CostModel("t_depth", _t)
TOFFOLI = CostModel("toffoli", _toffolis)
