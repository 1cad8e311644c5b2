"""Which lines serve as helpers: those that are clean already, and then added ones."""

from typing import NamedTuple

import numpy as np

from ...core.costs import TRANSISTOR, CostModel
from ...core.gates import toffoli
from ...core.network import Network
from ...core.workspace import CleanLines
from ...rewriting.cancellation import cancel_gates
from ...rewriting.helper_lines import factor_onto, gather_shared_controls
from ...rewriting.splicing import spliced
from ..context import Context


def factor_controls(network: Network, context: Context) -> Network:
    """Return ``network`` with shared controls on helper lines, at no higher cost.

    Of ``context.options.helper_lines``, only the lines that lower the cost are added.
    """
    has_clean_line = (
        context.options.clean_lines or context.options.constant_lines or _has_resets(network)
    )
    if network.sizes.max(initial=0) < 3 or not (has_clean_line or context.options.helper_lines):
        return network
    orders = (network, gather_shared_controls(network))
    results = [_on_added_lines(_on_clean_lines(order, context), context) for order in orders]
    return min((network, *results), key=context.prices.of)


def _factorings(
    network: Network, helper: int, context: Context, guide: CostModel, restore: bool = True
) -> list[Network]:
    """Return the factorings that ``guide`` picks, forwards and backwards."""
    results = []
    for backwards in (False, True):
        result = factor_onto(network, helper, guide, backwards=backwards, restore=restore)
        if result is not network:  # where two runs meet, their loads may merge
            merged = cancel_gates(result, negative_controls=context.options.negative_controls)
            result = min(result, merged, key=context.prices.of)
        results.append(result)
    return results


def _on_added_lines(network: Network, context: Context) -> Network:
    """Add one line at a time.

    The best use of one helper may spoil the next one's. So rivals are kept whose helpers so
    far have removed the most controls, which makes for long runs.
    """
    cost, restore = context.prices, "dirty_helpers" not in context.options.allow
    best, added = network, 0
    rivals: list[Network] = []
    while added != context.options.helper_lines and not context.budget.exhausted:
        helper, added = best.num_lines, added + 1
        wider = [each.widened(1) for each in (best, *rivals)]
        results = [n for each in wider for n in _factorings(each, helper, context, cost, restore)]
        cheapest = min(results, key=cost.of)
        if cost.of(cheapest) >= cost.of(best):
            break
        best = cheapest
        if added != context.options.helper_lines and not cost.counts_controls:
            rivals = _factorings(wider[-1], helper, context, TRANSISTOR, restore)
    return best


class _Span(NamedTuple):
    """Gates that leave ``line`` at ``value``. It is the line's ``number``-th such span."""

    start: int
    stop: int
    line: int
    number: int
    value: int


def _on_clean_lines(network: Network, context: Context) -> Network:
    """Use each line for as long as it is clean, the longest such span first."""
    constants = dict.fromkeys(context.options.clean_lines, 0) | dict(context.options.constant_lines)
    tried: set[tuple[int, int]] = set()
    while not context.budget.exhausted:
        edits = []
        is_edited = np.zeros(len(network), dtype=bool)
        # By the line's value: up to where, from each gate on, a helper was of no use.
        barren = np.zeros((2, len(network)), dtype=np.int64)
        for start, stop, line, number, value in reversed(_clean_spans(network, constants)):
            if start == stop or (line, number) in tried or is_edited[start:stop].any():
                continue
            tried.add((line, number))
            if barren[value, start] >= stop or context.budget.exhausted:
                continue
            part = network.take(np.arange(start, stop))
            factored = min(_factorings(part, line, context, context.prices), key=context.prices.of)
            if value:
                flip = Network.from_gates(network.num_lines, [toffoli(line)])
                factored = Network.concatenate([flip, factored, flip])
            if context.prices.of(factored) < context.prices.of(part):
                edits.append((start, stop, factored))
                is_edited[start:stop] = True
            else:
                barren[value:, start:stop] = np.maximum(barren[value:, start:stop], stop)
        if not edits:
            break
        network = spliced(network, edits)
    return network


def _has_resets(network: Network) -> bool:
    return any(opaque.resets for opaque in network.opaques)


def _clean_spans(network: Network, constants: dict[int, int]) -> list[_Span]:
    """Return the spans that no gate on their line interrupts, shortest first."""
    if not constants and not _has_resets(network):
        return []
    clean = CleanLines(constants)
    values = dict(constants)
    since = dict.fromkeys(constants, 0)
    numbers = [0] * network.num_wires
    spans = []
    for position, gate in enumerate(network):
        clean.step(gate)
        for line in gate.wires:
            if line in since:
                spans.append(_Span(since.pop(line), position, line, numbers[line], values[line]))
            if gate.opaque is not None and line in clean.lines:
                since[line] = position + 1
                numbers[line] += 1
                values[line] = 0 if gate.opaque.resets else values[line]
    for line, start in since.items():
        spans.append(_Span(start, len(network), line, numbers[line], values[line]))
    return sorted(spans, key=lambda span: (span.stop - span.start, span))
