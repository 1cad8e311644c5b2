"""Other starting points for the logic search: the same function, built afresh."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...core.costs import NCV, QUANTUM
from ...core.gates import SWAP, without_fredkin
from ...core.network import Network
from ...core.options import MAX_EFFORT, Options
from ...rewriting.cancellation import cancel_gates
from ...rewriting.polarity import with_positive_controls
from ...rewriting.splicing import spliced
from ...rewriting.sums import with_minimised_sums
from ...synthesis.peeling import MIN_LINES, peeled
from ...verification.simulation import truth_table
from ..tables.methods import ranked_networks

# By effort: the widest run of logic to rebuild from its truth table, and to peel.
_TABLE_LINES = (0, 8, 13, 14)
_WIDE_TABLE_LINES = 12
_PEELED_LINES = (0, 8, 11, 12)
# By effort: the walks tried for each gate of a peeled circuit, times the size of the table.
_WALKS = (0, 0, 1 << 9, 1 << 12)
_MAX_WALKS = 16
# By effort: how many runs are rebuilt.
_RUNS = (0, 4, 16, 64)
_MIN_GATES = 3
# A fresh circuit may start this many times dearer, since the search shrinks it faster.
_HANDICAP = 2

_Method = Callable[[Network, int, Options], Network | None]


def fresh_starts(network: Network, options: Options) -> Iterator[Network]:
    """Yield other networks with the unitary of ``network``, some of which may cost more."""
    yield without_fredkin_gates(network)
    plain = cancel_gates(network)  # NOT gates would cut the sums apart
    for by_walk in (False, True) if options.cost in (QUANTUM, NCV) else (False,):
        if (sums := with_minimised_sums(plain, options, by_walk=by_walk)) is not plain:
            yield sums if options.negative_controls else with_positive_controls(sums)
    for method in (_from_table, _peeled):
        yield _by_runs(network, replace(options, allow=frozenset()), method)


def with_free_outputs(network: Network, options: Options) -> Network | None:
    """Return a narrow classical network rebuilt with its outputs in any order, and then SWAPs."""
    narrow, lines = network.compacted()
    rebuilt = _from_table(narrow, network.num_lines, options) if narrow.is_classical else None
    if rebuilt is None:
        return None
    return rebuilt.relabelled(lines, network.num_lines).with_phase(network.phase)


def without_fredkin_gates(network: Network) -> Network:
    """Return ``network`` with each Fredkin or SWAP gate as a Toffoli gate between two CNOTs."""
    if not (network.kinds == SWAP).any():
        return network
    return network.with_gates(part for gate in network for part in without_fredkin(gate))


def _by_runs(network: Network, options: Options, method: _Method) -> Network:
    """Apply ``method`` to the longest runs of classical gates; else return ``network`` itself."""
    is_classical = network.kinds <= SWAP
    cuts = [0, *(np.flatnonzero(np.diff(is_classical)) + 1).tolist(), len(network)]
    runs = [(a, b) for a, b in pairwise(cuts) if b - a >= _MIN_GATES and is_classical[a]]
    edits = []
    for start, stop in sorted(runs, key=lambda run: run[0] - run[1])[: _RUNS[options.effort]]:
        run = network.take(np.arange(start, stop))
        narrow, lines = run.compacted()
        rebuilt = None if options.out_of_time else method(narrow, network.num_lines, options)
        if rebuilt is not None:
            rebuilt = rebuilt.relabelled(lines, network.num_lines)
            if options.cost.of(rebuilt) <= _HANDICAP * options.cost.of(run):
                edits.append((start, stop, rebuilt))
    return spliced(network, edits)


def _from_table(run: Network, num_lines: int, options: Options) -> Network | None:
    if not 0 < run.num_lines <= _TABLE_LINES[options.effort]:
        return None
    # A wide table takes long, and only pays against a network of about its size.
    if run.num_lines > 8 and 64 * len(run) < 1 << run.num_lines:
        return None
    if run.num_lines >= _WIDE_TABLE_LINES:  # a lower effort would try hardly any line orders
        options = replace(options, effort=MAX_EFFORT)
    best = ranked_networks(truth_table(run), None, options, num_lines)[0]
    return replace(best, num_lines=run.num_lines)


def _peeled(run: Network, num_lines: int, options: Options) -> Network | None:
    width = run.num_lines
    if (
        options.cost not in (QUANTUM, NCV)
        or not MIN_LINES <= width <= _PEELED_LINES[options.effort]
    ):
        return None
    if QUANTUM.of(run) < 3 * (width << width) // 2:  # it would cost more than the run does
        return None
    tries = min(max(_WALKS[options.effort] >> width, 1), _MAX_WALKS)
    return peeled(truth_table(run), options, tries)
