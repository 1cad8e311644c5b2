"""Builders for comparing a number with a constant."""

from collections.abc import Iterator

from ...core.functions.arithmetic import Comparison, trailing_zeros
from ...core.gates import toffoli
from ...synthesis.arithmetic.comparator import (
    compare_by_cubes,
    compare_on_clean_lines,
    compare_on_dirty_lines,
    matching,
)
from ...synthesis.arithmetic.fourier import fourier_comparator
from .site import Gates, Site, builder

# Past this many controls in all, a gate for each run of bits has lost to some other candidate.
_MAX_CUBE_CONTROLS = 400


@builder("plain comparison", Comparison)
def _reduced(comparison: Comparison, site: Site) -> Iterator[Gates]:
    if not comparison.is_plain:
        yield _in_plain_form(comparison)


@builder("comparison by cubes", Comparison)
def _by_cubes(comparison: Comparison, site: Site) -> Iterator[Gates]:
    if comparison.is_plain:
        cubes = compare_by_cubes(range(comparison.width), comparison.threshold, comparison.width)
        if len(cubes) <= 3 or sum(len(gate.controls) for gate in cubes) <= _MAX_CUBE_CONTROLS:
            yield cubes


@builder("carry chain", Comparison)
def _on_clean_lines(comparison: Comparison, site: Site) -> Iterator[Gates | None]:
    width = comparison.width
    if comparison.is_plain:
        yield compare_on_clean_lines(range(width), comparison.threshold, width, site.clean)


@builder("borrowed carries", Comparison)
def _on_any_lines(comparison: Comparison, site: Site) -> Iterator[Gates]:
    width, threshold, helpers = comparison.width, comparison.threshold, site.clean + site.dirty
    if not comparison.is_plain or width < 3:
        return
    if len(helpers) >= width - 2:
        yield compare_on_dirty_lines(range(width), threshold, width, helpers)
    elif helpers:
        yield _by_halves(comparison, helpers[0], bool(site.clean))
    else:  # the rest no longer reads the lowest bit, and borrows it
        rest = Comparison(width, threshold + 1).on(range(width + 1))
        yield [matching(width, range(width), threshold), rest]


@builder("Fourier comparison", Comparison)
def _in_fourier_basis(comparison: Comparison, site: Site) -> Iterator[Gates | None]:
    has_no_helper = site.num_lines == site.own_lines
    if site.has_rotations and has_no_helper and comparison.is_plain and comparison.width > 2:
        yield fourier_comparator(comparison.width, comparison.threshold)


def _in_plain_form(comparison: Comparison) -> Gates:
    """Reduce to "at least an odd constant", with the controls as the number's top bits."""
    width, threshold, count = comparison.width, comparison.threshold, comparison.controls
    bits, target = [*range(count, count + width), *range(count)], count + width
    flips = []
    if comparison.below:
        flips, threshold = [toffoli(line) for line in bits[:width]], (1 << width) - threshold
    if threshold == 1 << width:
        return []
    threshold += (1 << count) - 1 << width
    unread = trailing_zeros(threshold) if threshold else len(bits)
    bits, threshold = bits[unread:], threshold >> unread
    if len(bits) < 2:
        return [*flips, toffoli(target, bits), *flips]
    return [*flips, Comparison(len(bits), threshold).on([*bits, target]), *flips]


def _by_halves(comparison: Comparison, helper: int, is_clean: bool) -> Gates:
    """The high half is greater, or it is equal and the low half decides."""
    width, split = comparison.width, (comparison.width + 1) // 2
    high, (upper, lower) = range(split, width), divmod(comparison.threshold, 1 << split)
    toggle = Comparison(split, lower).on([*range(split), helper])
    tie = matching(width, high, upper, [helper])
    greater = Comparison(len(high), upper + 1).on([*high, width])
    return [greater, *([] if is_clean else [tie]), toggle, tie, toggle]
