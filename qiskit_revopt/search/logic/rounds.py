"""The search at the level of Toffoli gates: every rewriting method, to a fixed point.

One round polishes the network, lets it race against fresh circuits for its function, anneals
the winner and polishes again. Effort 3 adds ever longer rounds. Helper lines come last, since
the other methods cannot tell that a line is clean.
"""

from dataclasses import replace
from itertools import count

from ...core.gates import VDG, V, X
from ...core.network import Network
from ...core.options import Options
from ...core.progress import Progress
from ...rewriting.cancellation import cancel_gates
from ...rewriting.peres_pairs import with_gathered_peres_gates
from ..free_swaps import has_free_swaps, split_final_swaps
from ..linear.blocks import resynthesize_linear
from .annealing import annealed
from .helper_lines import factor_controls
from .ncv import simplify_ncv
from .resynthesis import fresh_starts, with_free_outputs
from .templates import apply_templates
from .windows import named_optimizers, optimize_windows

# By effort: annealing steps for each gate, and in all. A step takes about 10 ns.
_WORK_PER_GATE = (0, 20_000, 600_000, 600_000)
_MAX_WORK = (0, 20_000_000, 200_000_000, 200_000_000)
# The same before a lowering, where a user waits for `transpile`: for each gate, and at least.
_BRIEF_WORK_PER_GATE = (0, 600, 2400, 40_000)
_BRIEF_WORK_GATES = 64
# By effort: the most gates that windows, which run in Python, are tried on.
_WINDOW_GATES = (0, 0, 400, 4000)
_NCV_WINDOW_GATES = (0, 0, 4000, 40_000)
_MAX_POLISHES = 4
# Effort 3 runs this many further rounds. With a time limit it goes on until so many in a row
# have gained nothing.
_LONG_ROUNDS = 3
_PATIENCE = 6
_MAX_DOUBLINGS = 5
# A start that costs this many times the best one is not annealed.
_HOPELESS = 3


def optimize_logic(network: Network, options: Options) -> Network:
    """Return an equivalent network at no higher ``options.cost``.

    Helper lines are added after the network's own, and only where they lower the cost.
    """
    if options.cost.lowers:
        return _before_lowering(network, options)
    if not has_free_swaps(options):
        return _Search(network, options).run()
    starts = [network, with_free_outputs(network, options) if options.effort else None]
    results: list[tuple[Network, Network]] = []
    for body, swaps in (split_final_swaps(start) for start in starts if start is not None):
        body = replace(body, peres_gates=network.peres_gates if not results else ())
        results.append((_Search(body, options).run(), swaps))
    body, swaps = min(results, key=lambda result: options.cost.of(result[0]))
    return replace(body + swaps, peres_gates=body.peres_gates)


def optimize_ncv_windows(network: Network, options: Options) -> Network:
    """Return an NCV circuit after exact synthesis of its windows and NCV templates, in turn."""
    if len(network) > _NCV_WINDOW_GATES[options.effort]:
        return network
    body, swaps = split_final_swaps(network)
    optimizers = named_optimizers("exact", body, options)
    shorter = optimize_windows(body, options, "shift", optimizers)
    if shorter is body:
        return network
    return min(simplify_ncv(shorter, options), shorter, key=options.cost.of) + swaps


def _before_lowering(network: Network, options: Options) -> Network:
    """The quick search, which needs no table and compiles few kernels."""
    best = network
    if options.effort and (network.kinds == X).sum() > 1:
        body, swaps = (network, None)
        if has_free_swaps(options):
            body, swaps = split_final_swaps(network)
        cancelled = cancel_gates(body, negative_controls=options.negative_controls)
        work = _BRIEF_WORK_PER_GATE[options.effort] * (len(cancelled) + _BRIEF_WORK_GATES)
        with Progress("Optimising logic", work) as progress:
            result = annealed(cancelled, work, options, progress)
        if options.effort > 1:
            result = apply_templates(result, replace(options, effort=options.effort - 1))
        best = min(network, result if swaps is None else result + swaps, key=options.cost.of)
    if options.helper_lines:  # the lowering makes better use of the lines that are clean already
        return factor_controls(best, replace(options, clean_lines=frozenset(), constant_lines=()))
    return best


class _Search:
    """The search for a cost that is counted on Toffoli gates."""

    def __init__(self, network: Network, options: Options) -> None:
        self._original, self._options = network, options
        effort = options.effort
        self._work = min(_WORK_PER_GATE[effort] * len(network), _MAX_WORK[effort])
        self._finished: dict[int, tuple[Network, Network]] = {}
        rounds = 1 + sum(2 << each for each in range(_LONG_ROUNDS)) * (effort == 3)
        self._progress = Progress("Optimising", self._work * rounds, options.deadline)

    def run(self) -> Network:
        original, options = self._original, self._options
        if not len(original):
            return original
        # Gates are priced with the added lines free, as they will be in the end.
        spare = original.num_lines if options.helper_lines == "auto" else options.helper_lines
        with self._progress:
            best = start = self._polished(original.widened(min(spare, original.num_lines)), options)
            if options.effort:
                best = self._round(
                    start, self._work, replace(options, effort=min(options.effort, 2))
                )
            if options.effort == 3:
                best = self._long_rounds(start, best)
            result = self._finish(best)
            if options.effort and result.gates != best.gates:  # helpers were used
                result = self._settled(result, self._work // 4, options)
            # Rewriting may have broken up runs that the helpers would have served better.
            results = [original, self._marked(result), self._marked(self._finish(original))]
        return min(results, key=self._rank)

    def _long_rounds(self, start: Network, best: Network) -> Network:
        """Start afresh and go on from the best, by turns, with ever more work."""
        options, idle = self._options, 0
        for index in count():
            is_over = idle == _PATIENCE if options.deadline else index == _LONG_ROUNDS
            if is_over or options.out_of_time:
                break
            work = self._work << min(index + 1, _MAX_DOUBLINGS)
            seeded = replace(options, seed=options.seed + 1000 * (index + 1))
            result = (
                self._settled(best, work, seeded) if index % 2 else self._round(start, work, seeded)
            )
            idle = 0 if self._promise(result) < self._promise(best) else idle + 1
            best = min(result, best, key=self._promise)
            self._finished = {id(best): self._finished[id(best)]}
        return best

    def _round(self, network: Network, work: int, options: Options) -> Network:
        fresh = [start for start in fresh_starts(network, options) if start is not network]
        bound = _HOPELESS * min(map(options.cost.of, [network, *fresh]))
        starts = [start for start in (network, *fresh) if options.cost.of(start) <= bound]
        if len(starts) > 1:
            share = work // 3 // len(starts)
            starts += [annealed(start, share, options, self._progress) for start in starts]
            work -= work // 3
        winner = min(starts, key=self._promise)
        return min(self._settled(winner, work, options), winner, network, key=self._promise)

    def _settled(self, network: Network, work: int, options: Options) -> Network:
        self._progress.advance(0, f"{options.cost.name} cost {options.cost.of(network)}")
        return self._polished(
            annealed(network, work, options, self._progress), options, thorough=True
        )

    def _polished(self, network: Network, options: Options, *, thorough: bool = False) -> Network:
        """Apply the methods that only go downhill, until none does."""
        methods = [_cancelled]
        if options.effort:
            methods += [apply_templates, _by_linear_blocks]
        if options.effort and ((network.kinds == V) | (network.kinds == VDG)).any():
            methods += [simplify_ncv, optimize_ncv_windows]
        elif thorough and len(network) <= _WINDOW_GATES[options.effort]:
            methods.append(_by_windows)
        options = replace(options, allow=frozenset())
        for _ in range(_MAX_POLISHES):
            before = network
            for method in methods:
                if not options.out_of_time:
                    network = min(network, method(network, options), key=self._rank)
            if network is before:
                break
        return network

    def _finish(self, network: Network) -> Network:
        """Return ``network`` without the added lines that it leaves idle, and then factored."""
        if id(network) not in self._finished:
            options = self._options
            width = max(self._original.num_lines, max(network.used_lines(), default=0) + 1)
            if options.helper_lines != "auto":
                taken = width - self._original.num_lines
                options = replace(options, helper_lines=options.helper_lines - taken)
            narrow = network.relabelled(range(network.num_lines), width)
            self._finished[id(network)] = network, factor_controls(narrow, options)
        return self._finished[id(network)][1]

    def _promise(self, network: Network) -> tuple[int, int, int]:
        return self._rank(self._marked(self._finish(network)))

    def _marked(self, network: Network) -> Network:
        return with_gathered_peres_gates(network) if self._original.peres_gates else network

    def _rank(self, network: Network) -> tuple[int, int, int]:
        return self._options.cost.of(network), len(network), len(network.wires)


def _cancelled(network: Network, options: Options) -> Network:
    return cancel_gates(network, negative_controls=options.negative_controls)


def _by_linear_blocks(network: Network, options: Options) -> Network:
    is_long = len(network) > _WINDOW_GATES[options.effort] // 2
    return resynthesize_linear(network, replace(options, effort=1) if is_long else options)


def _by_windows(network: Network, options: Options) -> Network:
    return optimize_windows(network, options, "line", named_optimizers("auto", network, options))
