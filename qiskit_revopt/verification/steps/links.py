"""Proves one link of a chain: shared gates go, and the cheapest engine takes the rest."""

from collections.abc import Callable, Hashable
from functools import cached_property

import numpy as np

from ...core.gates import OPAQUE, Gate
from ...core.network import Network
from ..verdict import Verdict, decided
from .global_phases import is_no_phase
from .local_walk import walks_together
from .lowerings import lowers
from .parities import holds_only_parities, same_signature
from .rotations import rotations_cancel
from .shared_ends import Difference, difference, same_gates
from .wires import Constants, pattern_of, side_by_side

# The general checker: two networks on the same lines, their constant inputs, their garbage.
Check = Callable[[Network, Network, dict[int, int], list[int]], Verdict]

# On this many lines the general checker is quick over any gates, and over Toffoli gates.
_FEW_LINES, _FEW_CLASSICAL_LINES = 8, 18


class Link:
    """The claim that ``a`` and ``b`` do the same to each state in which ``constants`` hold.

    Args:
        verdicts: What ``check`` has said so far, since equal parts come up again.
    """

    def __init__(
        self,
        a: Network,
        b: Network,
        constants: Constants,
        check: Check,
        verdicts: dict[Hashable, Verdict],
    ) -> None:
        self._a, self._b, self._constants = a, b, constants
        self._check, self._verdicts = check, verdicts

    def quickly(self) -> Verdict | None:
        """Try only what takes about as long as reading the gates."""
        a, b = self._a, self._b
        if same_gates(a, b) and is_no_phase(a.phase - b.phase):
            return decided("same gates", None)
        lines = len(np.union1d(a.wires, b.wires))
        if a.is_classical and b.is_classical:
            return self._generally(a, b, self._constants) if lines <= _FEW_CLASSICAL_LINES else None
        if verdict := self._by_structure if _wide_gates(a) == _wide_gates(b) else self._by_values:
            return verdict
        return self.fully() if lines <= _FEW_LINES else None

    def fully(self) -> Verdict:
        if verdict := self._by_values or self._by_structure:
            return verdict
        start, a, b, _ = self._difference
        verdict = self._generally(a, b, self._constants.after(start))
        if verdict or not self._constants.among(np.unique(start.wires).tolist()):
            return verdict
        # The start may leave more than constants: lines that agree, or a line in the minus state.
        _, a, b, _ = difference(self._a, self._b, keeps_start=True)
        return self._generally(a, b, self._constants)

    def but_for(self, is_garbage: Callable[[int], bool]) -> Verdict | None:
        """Compare just the values of the lines that are no garbage, if there is any."""
        a, b, wires = side_by_side(self._a, self._b)
        garbage = [at for at, wire in enumerate(wires) if is_garbage(wire)]
        return self._check(a, b, self._constants.among(wires), garbage) if garbage else None

    @cached_property
    def _difference(self) -> Difference:
        return difference(self._a, self._b)

    @cached_property
    def _by_values(self) -> Verdict | None:
        a, b, wires = side_by_side(self._a, self._b)
        return decided("values", None) if lowers(a, b, self._constants.among(wires)) else None

    @cached_property
    def _by_structure(self) -> Verdict | None:
        """These engines take a time in step with the gates, and assume nothing of the inputs."""
        _, first, second, end = self._difference
        a, b, _ = side_by_side(first, second)
        if holds_only_parities(a) and holds_only_parities(b):
            return decided("signature", None) if same_signature(a, b) else None
        if rotations_cancel(a, b):
            return decided("rotations", None)
        # Only Qiskit's passes leave matrices, or drop phases ahead of a measurement.
        measurements = Network.from_gates(0, _first_measurements(end))
        if OPAQUE in a.kinds or OPAQUE in b.kinds or len(measurements) or _is_lowered(a, b):
            a, b, _ = side_by_side(first + measurements, second + measurements)
            return decided("walk", None) if walks_together(a, b) else None
        return None

    def _generally(self, first: Network, second: Network, constants: Constants) -> Verdict:
        a, b, wires = side_by_side(first, second)
        fixed = constants.among(wires)
        key = pattern_of(a, b, fixed)
        if key not in self._verdicts:
            self._verdicts[key] = self._check(a, b, fixed, [])
        return self._verdicts[key]


def _wide_gates(network: Network) -> int:
    return int(np.count_nonzero((network.sizes > 2) & (network.kinds != OPAQUE)))


def _is_lowered(*networks: Network) -> bool:
    return not any(map(_wide_gates, networks))


def _first_measurements(network: Network) -> list[Gate]:
    """Return the measurements that only others precede on their wires."""
    found, blocked = [], set[int]()
    for gate in network if any(opaque.measures for opaque in network.opaques) else ():
        if gate.opaque is not None and gate.opaque.measures and blocked.isdisjoint(gate.wires):
            found.append(gate)
        else:
            blocked.update(gate.wires)
    return found
