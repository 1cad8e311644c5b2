"""Builders for a permutation that is given by its table."""

from collections.abc import Iterator

from ...core.functions.permutation import Permutation
from ...core.network import Network
from ..tables.methods import lower_permutation, ranked_networks
from .site import Gates, Site, builder

# Longer Toffoli networks are offered only as the lowering search leaves them.
_MAX_OFFERED_GATES = 64


@builder("Toffoli synthesis", Permutation)
def _by_toffolis(permutation: Permutation, site: Site) -> Iterator[Gates]:
    shortest = _networks(permutation, site)[0]
    if not site.context.gate_set.is_lowered or site.measures or len(shortest) <= _MAX_OFFERED_GATES:
        yield shortest


@builder("lowered synthesis", Permutation)
def _lowered(permutation: Permutation, site: Site) -> Iterator[Gates]:
    if site.context.gate_set.is_lowered and not (site.measures and site.clean):
        yield lower_permutation(permutation.values, site.context, _networks(permutation, site))


def _networks(permutation: Permutation, site: Site) -> list[Network]:
    context, width = site.context, site.num_lines
    key = "networks", permutation, width, context.effort
    return context.once(key, lambda: ranked_networks(permutation.values, None, context, width))
