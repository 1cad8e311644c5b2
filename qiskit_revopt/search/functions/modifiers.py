"""Controlled, inverted and repeated functions, from the candidates of their base."""

from collections.abc import Iterator
from itertools import islice

from ...core.functions.base import Controlled, Power
from ...core.gates import inverted, toffoli
from ...rewriting.controlled import controlled
from .site import Gates, Site, builder

_MAX_GATEWISE = 3


@builder("repetition", Power)
def repeat(function: Power, site: Site) -> Iterator[Gates | None]:
    lines = range(function.num_lines)
    for gates in site.alternatives(function.base, lines, site.clean, site.dirty):
        yield (gates if function.exponent > 0 else inverted(gates)) * abs(function.exponent)


@builder("added controls", Controlled)
def add_controls(function: Controlled, site: Site) -> Iterator[Gates | None]:
    """Yield the base's own controlled form, or else a control on each of its gates."""
    base, count = function.base, function.count
    lines = range(function.num_lines)
    positive = [line for line in range(count) if function.state >> line & 1]
    negative = [line for line in range(count) if line not in positive]
    if count > 1 and site.clean:
        flag = toffoli(site.clean[0], positive, negative)
        yield [flag, Controlled(base, 1, 1).on([site.clean[0], *lines[count:]]), flag]
    if (absorbed := base.controlled(count)) is not None:
        flips = [toffoli(line) for line in negative]
        for gates in site.alternatives(absorbed, lines, site.clean, site.dirty):
            yield [*flips, *gates, *flips]
        return
    # Those with the fewest gates gain the fewest controls.
    plain = sorted(site.alternatives(base, lines[count:], site.clean, site.dirty), key=len)
    switched = (controlled(gates, positive, negative) for gates in plain)
    yield from islice((gates for gates in switched if gates is not None), _MAX_GATEWISE)
