"""Builders for devices: constructions along a path, which take more CX gates and no SWAP."""

from collections import Counter
from collections.abc import Iterator

from ...core.functions.arithmetic import Addition, Comparison
from ...core.functions.diagonal import Diagonal, sealed
from ...core.gates import toffoli
from ...core.network import Network
from ...lowering.along_paths import phases_on_paths, walked, with_wide_gates_on_paths
from ...synthesis.arithmetic.addend_rows import add_by_rows
from ...synthesis.arithmetic.comparator import compare_by_cubes
from ...synthesis.arithmetic.ripple_carry import ONE, ZERO
from ...synthesis.diagonal.spectrum import spectrum
from ...synthesis.paths.adders import walking_adder
from ...synthesis.paths.chains import compare_along_path
from ...synthesis.paths.gray_walks import MAX_WALK_LINES
from .site import Gates, Site, builder

ON_A_PATH = "along a path"

# With more phases, a diagonal is a table, and its phases do not get a path each.
_MAX_PHASES = 16
# Past this width, a gate for each run of bits has lost to some other comparison.
_MAX_CUBE_WIDTH = 24


@builder(ON_A_PATH, Addition)
def _adders(addition: Addition, site: Site) -> Iterator[Gates | None]:
    terms, register = addition.terms, addition.register
    if not site.context.prices_routing or len(register) < 2 or any(len(t[0]) > 1 for t in terms):
        return
    weights = {lines[0] if lines else ONE: factor for lines, factor in terms}
    if list(weights) != [ONE]:
        yield add_by_rows(register, weights, clean=site.clean, dirty=site.dirty, along_path=True)
    elif site.num_clean >= len(register) - 3:
        *addend, top = (ONE if weights[ONE] >> at & 1 else ZERO for at in range(len(register)))
        gates = walking_adder(register, addend, clean=site.clean)
        yield gates + [toffoli(register[-1])] * (top == ONE)


@builder(ON_A_PATH, Comparison)
def _comparators(comparison: Comparison, site: Site) -> Iterator[Gates]:
    width, threshold = comparison.width, comparison.threshold
    if not site.context.prices_routing or not comparison.is_plain:
        return
    if site.num_clean >= width - 2:
        yield compare_along_path(range(width), threshold, width, site.clean)
    elif width <= _MAX_CUBE_WIDTH:  # each gate borrows the next lower bit, so all share one path
        cubes = Network.from_gates(site.num_lines, compare_by_cubes(range(width), threshold, width))
        yield with_wide_gates_on_paths(cubes, site.clean)


@builder(ON_A_PATH, Diagonal)
def _diagonals(diagonal: Diagonal, site: Site) -> Iterator[Gates | None]:
    if not site.context.prices_routing or diagonal.width < 4:
        return
    if len(diagonal.phases) <= _MAX_PHASES:
        yield phases_on_paths(diagonal.phases, site.clean, site.clean + site.dirty)
    if diagonal.width <= MAX_WALK_LINES:
        # A multiplexer's target is in every parity, and needs two neighbours.
        masks = [mask for mask in spectrum(diagonal.phases) if mask.bit_count() > 1]
        busy = Counter({n: sum(mask >> n & 1 for mask in masks) for n in range(diagonal.width)})
        (host, count), *_ = busy.most_common(1)
        path = list(range(diagonal.width))
        if count == len(masks):
            path.insert(diagonal.width // 2, path.pop(host))
        gates = walked(diagonal.phases, path)
        yield gates and sealed(gates)
