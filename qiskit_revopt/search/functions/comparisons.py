"""Candidates for comparing a number with a constant."""

from collections.abc import Iterator

from ...core.arithmetic import Comparison, trailing_zeros
from ...core.gates import toffoli
from ...lowering.fourier_adder import fourier_comparator
from ...synthesis.comparator import (
    compare_by_cubes,
    compare_on_clean_lines,
    compare_on_dirty_lines,
    matching,
)
from .site import Candidate, Site, builder

# Past this many controls in all, a gate for each run of bits has lost to some other candidate.
_MAX_CUBE_CONTROLS = 400


@builder(Comparison)
def candidates(comparison: Comparison, site: Site) -> Iterator[Candidate]:
    width, threshold = comparison.width, comparison.threshold
    if comparison.below or comparison.controls or not threshold & 1 or width < 2:
        yield _in_plain_form(comparison)
        return
    bits, target = range(width), width
    helpers = site.clean + site.dirty
    cubes = compare_by_cubes(bits, threshold, target)
    if len(cubes) <= 3 or sum(len(gate.controls) for gate in cubes) <= _MAX_CUBE_CONTROLS:
        yield cubes
    if (chain := compare_on_clean_lines(bits, threshold, target, site.clean)) is not None:
        yield chain
    if width < 3:
        return
    if len(helpers) >= width - 2:
        yield compare_on_dirty_lines(bits, threshold, target, helpers)
    elif helpers:
        yield _by_halves(comparison, helpers[0], bool(site.clean))
    else:  # the rest no longer reads the lowest bit, and borrows it
        rest = Comparison(width, threshold + 1).on(range(width + 1))
        yield [matching(target, bits, threshold), rest]
    if site.has_rotations and not helpers:
        if (rotations := fourier_comparator(width, threshold)) is not None:
            yield rotations


def _in_plain_form(comparison: Comparison) -> Candidate:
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


def _by_halves(comparison: Comparison, helper: int, is_clean: bool) -> Candidate:
    """The high half is greater, or it is equal and the low half decides."""
    width, split = comparison.width, (comparison.width + 1) // 2
    high, (upper, lower) = range(split, width), divmod(comparison.threshold, 1 << split)
    toggle = Comparison(split, lower).on([*range(split), helper])
    tie = matching(width, high, upper, [helper])
    greater = Comparison(len(high), upper + 1).on([*high, width])
    return [greater, *([] if is_clean else [tie]), toggle, tie, toggle]
