"""Splits wide gates into Toffoli gates, for a target that has those and nothing wider.

A gate with k controls takes 2k - 3 beside one clean line, and 4k - 8 beside any other spare line
(Khattar and Gidney, arXiv:2407.17966). With no spare line it has no such circuit, and stays.
"""

from collections.abc import Iterator

from ..analysis.facts import Facts
from ..core.gates import PHASE, SWAP, Z_ANGLE, Gate, X, hadamard, toffoli, without_fredkin
from ..core.network import Network
from ..rewriting.cancellation import cancel_gates
from ..rewriting.normalise.polarity import with_positive_controls
from ..rewriting.normalise.transpositions import with_few_full_width_gates
from .literals import literals_of, narrowed, toggle


def split_into_toffolis(network: Network, clean_lines: frozenset[int]) -> Network:
    """Return ``network`` with its wide Toffoli, Fredkin and Z gates on three lines at most."""
    if not any(map(is_wide_logic, network)):
        return network
    facts, gates = Facts(network.num_wires, clean_lines), list[Gate]()
    in_use = sorted(range(network.num_lines), key=set(network.used_lines()).__contains__)
    for gate in with_few_full_width_gates(network):
        spare = None
        if is_wide_logic(gate):
            spare = next((line for line in reversed(in_use) if line not in gate.wires), None)
        gates += [gate] if spare is None else _split(gate, facts.clean_beside(gate), spare)
        facts.step(gate)
    return cancel_gates(network.with_gates(gates), widest_merge=0)


def in_plain_toffolis(network: Network) -> Network:
    """Return ``network`` with its Fredkin, SWAP and CCZ gates as X gates with positive controls."""

    def plain(gate: Gate) -> list[Gate]:
        if gate.kind == PHASE and gate.angle == Z_ANGLE and len(gate.wires) == 3:
            around, middle = _as_flip(gate)
            return [*around, middle, *reversed(around)]
        return without_fredkin(gate)

    gates = tuple(part for gate in network for part in plain(gate))
    is_same = gates == network.gates and not network.peres_gates
    return with_positive_controls(network if is_same else network.with_gates(gates))


def is_wide_logic(gate: Gate) -> bool:
    is_logic = gate.kind <= SWAP or (gate.kind == PHASE and gate.angle == Z_ANGLE)
    return is_logic and len(gate.wires) > 3


def _split(gate: Gate, clean: list[int], dirty: int) -> Iterator[Gate]:
    if gate.kind == X:
        compute, literals = narrowed(literals_of(gate), clean or [dirty], 2)
        flip = toggle(gate.targets[0], literals)
        # A dirty line is toggled twice, so whatever it held drops out.
        once = [*compute, flip, *compute[:0:-1]]
        yield from [*once, compute[0]] if clean else once * 2
        return
    around, middle = _as_flip(gate)
    yield from (*around, *_split(middle, clean, dirty), *reversed(around))


def _as_flip(gate: Gate) -> tuple[list[Gate], Gate]:
    """Return gates, and the X gate that is a Fredkin or Z gate between them and their mirror."""
    if gate.kind == SWAP:
        outer, middle, _ = without_fredkin(gate)
        return [outer], middle
    *others, last = literals_of(gate)
    return [toffoli(last >> 1)] * (last & 1) + [hadamard(last >> 1)], toggle(last >> 1, others)
