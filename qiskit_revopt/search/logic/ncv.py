"""Map a network to NCV gates, choosing each gate's layout so that templates remove the most."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from ...core.gates import SWAP, VDG, Gate, X
from ...core.gf2.bits import random_below, random_state
from ...core.network import Array, Network
from ...lowering.ncv import Layout, is_ncv, mapped_gate, shared_opening, useful_free_lines
from ...rewriting.normalise.transpositions import without_full_width_gates
from ...rewriting.templates.generator import ncv_templates
from ...rewriting.templates.matcher import match_rules
from ...rewriting.templates.rules import RuleTable, rule_table
from ..context import Context
from ..free_swaps import split_final_swaps
from .templates import NCV_LIBRARY

# The most gates that walks between circuits of equal size read.
_TIE_WORK = 200_000


def optimize_ncv(network: Network, context: Context) -> Network:
    """Return ``network`` with its logic as NOT, CNOT, controlled-V and V† gates.

    Adds as many of ``context.options.helper_lines`` as the widest gates can use.

    Raises:
        InputError: If the logic has no exact NCV circuit on the lines available.
    """
    body, swaps = network, Network.from_gates(network.num_lines)
    if context.has_free_swaps:
        body, swaps = split_final_swaps(network)
    wanted = max(
        (useful_free_lines(gate) + len(gate.wires) for gate in body if not is_ncv(gate)), default=0
    )
    extra = max(wanted - network.num_lines, 0)
    extra = (
        extra
        if context.options.helper_lines == "auto"
        else min(extra, context.options.helper_lines)
    )
    clean_line = network.num_lines if extra else None
    source = without_full_width_gates(body.widened(extra))
    mapped = simplify_ncv(_best_mapping(source, clean_line, context), context)
    return mapped + swaps


def simplify_ncv(network: Network, context: Context) -> Network:
    """Apply the NCV templates, with walks between circuits of equal size at higher effort."""
    best = _matched(network, context)
    for round_ in range(min(context.effort.ncv_tie_rounds, _TIE_WORK // (len(best) + 1))):
        best = _matched(best, context, context.options.seed + round_)
    return best


@cache
def _rules() -> RuleTable:
    return rule_table(ncv_templates(*NCV_LIBRARY))


def _matched(network: Network, context: Context, tie_seed: int | None = None) -> Network:
    weights = np.ones((VDG + 1, network.num_lines + 1, 2), dtype=np.int64)
    limits = context.effort.ncv_matching
    return match_rules(
        network,
        _rules(),
        weights,
        limits,
        context.budget,
        negative_controls=False,
        tie_seed=tie_seed,
    ).network


def _best_mapping(source: Network, clean_line: int | None, context: Context) -> Network:
    """Start from layouts that suit each gate's neighbours, then try others at random."""
    gates, width = source.gates, source.num_lines
    layouts = _first_layouts(gates, width)
    parts = [mapped_gate(g, width, lay, clean_line) for g, lay in zip(gates, layouts, strict=True)]

    def joined(parts: list[list[Gate]]) -> Network:
        return _matched(source.with_gates(gate for part in parts for gate in part), context)

    best = joined(parts)
    choosable = [i for i, gate in enumerate(gates) if gate.kind <= SWAP and not is_ncv(gate)]
    budget = context.effort.ncv_layout_gates // (sum(map(len, parts)) + 1)
    random = random_state(context.options.seed)
    for _ in range(min(budget, context.effort.ncv_layout_trials * len(choosable))):
        if context.budget.exhausted:
            break
        trial = list(parts)
        start = random_below(random, len(choosable))
        for i in choosable[start : start + 1 + random_below(random, 2)]:
            trial[i] = mapped_gate(gates[i], width, _random_layout(random))
        candidate = joined(trial)
        if len(candidate) <= len(best) and not context.budget.exhausted:
            parts, best = trial, candidate
    return best


def _random_layout(random: Array) -> Layout:
    bits = random_below(random, 1 << 16)
    return Layout(bits >> 2, bool(bits & 1), bool(bits & 2))


def _first_layouts(gates: Sequence[Gate], width: int) -> list[Layout]:
    """Let neighbours meet at parts that cancel: a CNOT, or the toggle of shared controls."""
    layouts = [Layout()] * len(gates)
    is_settled = False
    for i, (first, second) in enumerate(pairwise(gates)):
        pair = None if is_settled else _meeting(first, second, width)
        if pair is not None:
            layouts[i : i + 2] = pair
        is_settled = pair is not None
    return layouts


def _meeting(first: Gate, second: Gate, width: int) -> tuple[Layout, Layout] | None:
    if first.kind != X or second.kind != X:
        return None
    if min(len(first.controls), len(second.controls)) > 2:
        layout, length = shared_opening(first, second, width)
        shared, apart = (
            sum(len(mapped_gate(gate, width, choice)) for gate in (first, second))
            for choice in (layout, Layout())
        )
        return (layout._replace(is_mirrored=True), layout) if shared - 2 * length < apart else None
    ends = [gate.controls if len(gate.controls) == 2 else gate.wires for gate in (first, second)]
    if len(ends[0]) != 2 or sorted(ends[0]) != sorted(ends[1]) or all(map(is_ncv, (first, second))):
        return None
    control, target = ends[0] if len(first.controls) == 1 else ends[1]
    return Layout(int(control > target)), Layout(int(control > target), is_mirrored=True)
