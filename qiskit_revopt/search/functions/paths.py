"""Builders for devices: constructions along a path, which take more CX gates and no SWAP."""

from collections.abc import Iterator

from ...core.functions.arithmetic import Addition
from ...synthesis.arithmetic.addend_rows import add_by_rows
from ...synthesis.arithmetic.ripple_carry import ONE
from .site import Gates, Site, builder


@builder("adder on a path", Addition)
def _adders(addition: Addition, site: Site) -> Iterator[Gates | None]:
    is_linear = all(len(lines) < 2 for lines, _ in addition.terms)
    if site.context.prices_routing and is_linear and addition.width > 1:
        weights = {lines[0] if lines else ONE: factor for lines, factor in addition.terms}
        yield add_by_rows(
            addition.register, weights, clean=site.clean, dirty=site.dirty, along_path=True
        )
