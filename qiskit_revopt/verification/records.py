"""Equivalence of two networks that leave the outcomes of their measurements on *records*.

Each record belongs to one network, starts at zero and is never seen. If both networks leave
constants there, and agree up to a global phase, then every outcome has the same action.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..core.angles import nearest_angle
from ..core.gates import toffoli
from ..core.gf2.bits import set_bits
from ..core.network import Network
from .deferred_measurement import Dilation, inverse
from .numeric.blocks import fused
from .numeric.rounding import TOLERANCE
from .numeric.sampling import output_of, sample_states
from .verdict import Verdict

_MAX_ENTRIES = 1 << 22
_MAX_ROWS = 1 << 10
# A squared distance of density matrices that no rounding explains.
_CLEAR_GAP = 1e-11


def check_with_records(
    dilation: Dilation, records: Collection[int], check: Callable[[Dilation], Verdict]
) -> Verdict:
    """Compare the channels on all other lines, given a ``check`` of the networks as they are."""
    zero = sum(value << line for line, value in dilation.fixed.items())
    verdict = check(dilation)
    if verdict.counterexample is None:
        return verdict
    witness = _Witness(dilation, records, zero)
    if (shown := witness.among([verdict.counterexample], verdict.method)) is not None:
        return shown
    if (settled := _settled(dilation, records, zero)) is not None:
        verdict = check(settled)
        if verdict.counterexample is None:
            return verdict
        if (shown := witness.among([verdict.counterexample], verdict.method)) is not None:
            return shown
    first = dilation.networks[0]
    samples = sample_states(first.num_lines, dilation.fixed, len(first))
    shown = witness.among(samples, "sampled")
    return Verdict("unknown", "sampled", tried=("sampled",)) if shown is None else shown


def _settled(dilation: Dilation, records: Collection[int], zero: int) -> Dilation | None:
    """Take back what one input leaves on the records, and its global phase."""
    first, second = dilation.networks
    mask = sum(1 << line for line in records)

    def flipped(network: Network, state: int) -> Network:
        return network + Network.from_gates(network.num_lines, map(toffoli, set_bits(state & mask)))

    if not set(records).isdisjoint(first.used_lines()):
        first = flipped(first, _likeliest(output_of(fused(first), zero) or {0: 1}))
    if (amplitudes := output_of(fused(second + inverse(first)), zero)) is None:
        return None
    state = _likeliest(amplitudes)
    if abs(amplitudes[state]) < 1 - TOLERANCE:
        return None
    turn = nearest_angle(float(np.angle(amplitudes[state])))
    second = flipped(second, state).with_phase(second.phase - turn)
    return replace(dilation, networks=[first, second])


def _likeliest(amplitudes: dict[int, complex]) -> int:
    return max(amplitudes, key=lambda state: abs(amplitudes[state]))


class _Witness:
    """Runs suspects, alone and beside the input ``zero``, for a difference in what is seen."""

    def __init__(self, dilation: Dilation, records: Collection[int], zero: int) -> None:
        first, second = dilation.networks
        hidden = {*records, *dilation.discarded}
        if not dilation.measured and hidden.isdisjoint(first.used_lines()):
            first, second = first.take([]), second + inverse(first)  # this spreads less
        self._programs = [] if dilation.is_cut else [fused(first), fused(second)]
        self._masks = [sum(1 << line for line in lines) for lines in (hidden, dilation.measured)]
        self._zero, self._of_zero = zero, self._outputs(zero)

    def among(self, suspects: Iterable[int], method: str) -> Verdict | None:
        for state in suspects:
            if not (own := self._of_zero if state == self._zero else self._outputs(state)):
                break
            if _gap([(own, 1)], *self._masks) > _CLEAR_GAP:
                return Verdict("different", method, state)
            for factor in (1, 1j) if self._of_zero and state != self._zero else ():
                if _gap([(own, 1), (self._of_zero, factor)], *self._masks) > _CLEAR_GAP:
                    return Verdict("different", method, state, (self._zero, factor))
        return None

    def _outputs(self, state: int) -> list[dict[int, complex]]:
        found = [output_of(program, state) or {} for program in self._programs]
        return found if all(found) else []


def _gap(
    terms: Sequence[tuple[list[dict[int, complex]], complex]], hidden: int, measured: int
) -> float:
    """Return the squared distance of the two density matrices for a sum of inputs, or 0."""
    rows: dict[tuple[int, int], int] = {}
    columns: dict[int, int] = {}
    entries = [
        (
            rows.setdefault((side, state & (hidden | measured)), len(rows)),
            columns.setdefault(state & ~hidden, len(columns)),
            factor * amplitude,
        )
        for outputs, factor in terms
        for side, amplitudes in enumerate(outputs)
        for state, amplitude in amplitudes.items()
    ]
    if len(rows) > _MAX_ROWS or len(rows) * len(columns) > _MAX_ENTRIES:
        return 0.0
    matrix = np.zeros((len(rows), len(columns)), dtype=complex)
    for row, column, value in entries:
        matrix[row, column] += value
    signs = np.array([1 - 2 * side for side, _ in rows])
    return float(signs @ abs(matrix @ matrix.conj().T) ** 2 @ signs)
