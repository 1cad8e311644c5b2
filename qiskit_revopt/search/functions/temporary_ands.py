"""Builders that spend a clean line on each AND, and that gain most if erasing it is free."""

from collections.abc import Iterator

import numpy as np

from ...core.functions.arithmetic import Addition
from ...core.functions.lookup import Lookup, Unlookup
from ...core.functions.permutation import Permutation
from ...core.gates import cnot, toffoli
from ...core.network import Network
from ...lowering.measured.lookups import erase_lookup
from ...rewriting.cancellation import cancel_gates
from ...synthesis.arithmetic.column_adders import add_by_columns
from .site import Gates, Site, builder

# A table on more lines is too slow to cover.
_MAX_TABLE_LINES = 14


@builder("column adders", Addition)
def _by_columns(addition: Addition, site: Site) -> Iterator[Gates]:
    if site.context.gate_set.makes_odd_permutations or not site.clean or not addition.terms:
        return
    shared = set.intersection(*(set(lines) for lines, _ in addition.terms))
    terms = [(tuple(n for n in lines if n not in shared), f) for lines, f in addition.terms]
    if max(len(lines) for lines, _ in terms) > 2:
        return
    clean, flag, control = site.clean, [], min(shared, default=None)
    if len(shared) > 1:
        flag = [toffoli(control := clean.pop(), shared)]
    if control is not None and len(terms) == 1:  # as a digit, a line costs less than as a control
        terms, control = [((control,), terms[0][1])], None
    if (gates := add_by_columns(addition.register, terms, clean, control)) is not None:
        network = Network.from_gates(site.num_lines, flag + gates + flag)
        yield cancel_gates(network, widest_merge=0)


@builder("erased look-up", Unlookup)
def _by_erasure(unlookup: Unlookup, site: Site) -> Iterator[Gates | None]:
    lookup, lines = unlookup.lookup, range(unlookup.num_lines)
    inputs, outputs = lines[: lookup.num_inputs], lines[lookup.num_inputs :]
    yield erase_lookup(lookup.values, inputs, outputs, site.clean) or [lookup.on(lines)]


@builder("look-up and erasure", Permutation)
def _out_of_place(permutation: Permutation, site: Site) -> Iterator[Gates]:
    """Look up the image, erase the argument from it by the inverse table, and move it back."""
    width, values = permutation.num_lines, permutation.values
    if site.measures and width <= min(site.num_clean, _MAX_TABLE_LINES):
        own, image = range(width), site.clean[:width]
        forward, back = (
            Lookup(width, width, tuple(table.tolist())) for table in (values, np.argsort(values))
        )
        moves = [*map(cnot, image, own), *map(cnot, own, image)]
        yield [forward.on([*own, *image]), Unlookup(back).on([*image, *own]), *moves]
