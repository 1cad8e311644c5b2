"""Further offers for a device, since fewer gates before routing are often more after it.

Before a layout is known, SWAPs are only forecast, and a line needs more than a lattice does. So
for gates along a path, the quickest search runs again with SWAPs overrated or ignored.
"""

from collections.abc import Iterator
from contextlib import suppress

from ...lowering.along_paths import least_cx_on_paths
from ...lowering.multi_controlled import NoSpareLineError
from ...search.context import Context
from ...search.effort import INSTANT
from ...search.functions.paths import ON_A_PATH
from ...search.portfolio import Method, rewrite
from .judging import Judge
from .offers import Offer, Offers

_MAX_IDLE_QUBITS = 8
# Routing seldom adds more than this many times its forecast.
_OVERRATED = 3


def _locally(judge: Judge, context: Context) -> Offer | None:
    is_useful = context.gate_set.has_rotations and (
        judge.first.before or not judge.first.widest_function
    )
    return judge.offers.lowered_locally(context) if is_useful else None


def _on_idle_qubits(judge: Judge, context: Context) -> Iterator[Offer | None]:
    config, first = judge.config, judge.first
    idle = min((judge.traits.device_width or 0) - judge.offers.circuit.num_qubits, _MAX_IDLE_QUBITS)
    # Qiskit cannot place added qubits beside a given layout.
    if not config.qubits_initially_zero or config.initial_layout is not None:
        return
    if idle <= 0 or first.widest_gate <= 3:
        return
    context = context.using(helper_lines=idle)
    if (wider := judge.offers.searched(context)).after < first.after:
        yield wider
        yield _along_paths(judge.offers, wider, context)


def _on_separate_chips(judge: Judge, context: Context) -> Offer | None:
    with suppress(NoSpareLineError):
        return judge.offers.searched(context.using(keeps_components=True))
    return None


def _without_opt_ins(judge: Judge, context: Context) -> Offer | None:
    """Routing may favour the gates as they were."""
    with suppress(NoSpareLineError):
        return (
            judge.offers.searched(context.using(allow=frozenset()))
            if context.options.allow
            else None
        )
    return None


def _along_paths(offers: Offers, first: Offer, context: Context) -> Offer | None:
    """Return an offer with more gates along paths than ``first``, if it may end cheaper."""
    swaps = _swaps(first, context)
    if not swaps or not (_has_functions(first) or _has_few_wide_gates(first, swaps, context)):
        return None
    offer = offers.searched(context.using(swap_weight=_OVERRATED).at(INSTANT))
    saved = _OVERRATED * (swaps - _swaps(offer, context))
    return offer if _has_paths(offer) and saved > max(offer.after - first.after, 0) else None


def _without_paths(offers: Offers, first: Offer, context: Context) -> Offer | None:
    """Return the offer with the fewest gates before routing, if ``first`` has paths instead."""
    if not _has_paths(first):
        return None
    offer = offers.searched(context.using(swap_weight=0).at(INSTANT))
    return offer if offer.after < first.after else None


def _has_paths(offer: Offer) -> bool:
    return any(step.method == ON_A_PATH for visit in offer.visits for step in visit.found.steps)


def _has_functions(offer: Offer) -> bool:
    return any(step.function for visit in offer.visits for step in visit.found.steps)


def _has_few_wide_gates(offer: Offer, swaps: int, context: Context) -> bool:
    has_clean = bool(context.options.clean_lines)
    least = sum(least_cx_on_paths(visit.before, has_clean) for visit in offer.visits)
    return offer.widest_gate > 3 and least < offer.after + 2 * swaps


def _swaps(offer: Offer, context: Context) -> int:
    return sum(context.routing_price(visit.found.result) for visit in offer.visits)


def _if_routed(judge: Judge, context: Context) -> int | None:
    applies = context.options.coupled and context.gate_set.is_lowered
    return 0 if applies and context.effort.routes_rivals else None


RIVALS: list[Method[Judge, Offer]] = [
    rewrite("local lowering", _locally, _if_routed),
    rewrite(ON_A_PATH, lambda judge, ctx: _along_paths(judge.offers, judge.first, ctx), _if_routed),
    rewrite(
        "no paths", lambda judge, ctx: _without_paths(judge.offers, judge.first, ctx), _if_routed
    ),
    rewrite("without opt-ins", _without_opt_ins, _if_routed),
    Method("idle device qubits", _on_idle_qubits, _if_routed),
    rewrite(
        "separate chips",
        _on_separate_chips,
        lambda judge, _: 0 if judge.traits.is_disjoint else None,
    ),
]
