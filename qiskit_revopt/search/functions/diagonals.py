"""Builders for diagonals: controlled rotations and phases, multiplexers, and their products."""

from collections.abc import Callable, Iterator
from functools import partial

from ...core.functions.diagonal import Diagonal, sealed
from ...core.gates import Z_ANGLE, Gate
from ...lowering.multi_controlled import MAX_LINES_WITHOUT_HELPER
from ...lowering.shared_controls.rotations import (
    Group,
    few_controls,
    groups_of,
    with_clean_lines,
    with_flips,
)
from ...synthesis.diagonal.spectrum import on_parities, spectrum, spectrum_size
from .site import Gates, Site, builder

# The most CX gates that a construction takes for each control, and the least.
_MOST, _LEAST = 24, 3
_WORD = 62


@builder("Gray paths", Diagonal)
def _by_parities(diagonal: Diagonal, site: Site) -> Iterator[Gates]:
    if _has_small_spectrum(diagonal):
        yield sealed(on_parities(spectrum(diagonal.phases)))


@builder("shared controls", Diagonal)
def _by_groups(diagonal: Diagonal, site: Site) -> Iterator[Gates]:
    groups, goal = groups_of(diagonal.phases), site.context.goal
    if site.has_rotations and _has_small_spectrum(diagonal):
        least = sum(_LEAST * (len(group.controls) - 1) + len(group.phases) for group in groups)
        if len(groups) > 1 and spectrum_size(diagonal.phases) <= 2 * least:
            return  # a dense multiplexer
    widest = max(len(group.controls) for group in groups)
    ways: list[tuple[int, Callable[[Group], list[Gate]]]] = [
        (width, partial(with_clean_lines, clean=site.clean, width=width))
        for width in (1, 2)
        if site.clean and width < widest
    ]
    for halves in (True,) if site.has_rotations else (True, False):
        if widest > few_controls(goal) or not _has_small_spectrum(diagonal):
            dirty = site.clean + site.dirty
            ways.append(
                (few_controls(goal), partial(with_flips, dirty=dirty, goal=goal, halves=halves))
            )
    for few, build in ways:
        narrow = [
            g for each in groups if len(each.controls) <= few for g in each.under(each.controls)
        ]
        wide = [g for each in groups if len(each.controls) > few for g in build(each)]
        yield sealed([*(_on_few_lines(narrow, diagonal.width)), *wide])


@builder("phase by phase", Diagonal)
def _as_written(diagonal: Diagonal, site: Site) -> Iterator[Gates]:
    """The lowering shares the controls of equal angles, and knows more ways to build a sign."""
    angles = {gate.angle for gate in diagonal.phases}
    if all(isinstance(angle, int) for angle in angles) and (len(angles) == 1 or Z_ANGLE in angles):
        if all(len(gate.wires) <= MAX_LINES_WITHOUT_HELPER for gate in diagonal.phases):
            yield diagonal.phases


def _has_small_spectrum(diagonal: Diagonal) -> bool:
    literals = sum(len(gate.wires) for gate in diagonal.phases)
    return diagonal.width <= _WORD and spectrum_size(diagonal.phases) <= _MOST * literals


def _on_few_lines(phases: list[Gate], width: int) -> list[Gate]:
    parts = [phases] if width <= _WORD else [[gate] for gate in phases]
    return [gate for part in parts for gate in on_parities(spectrum(part))]
