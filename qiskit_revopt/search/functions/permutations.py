"""Candidates for a permutation that is given by its table."""

from collections.abc import Iterator

from ...core.permutation import Permutation
from ..tables.methods import lower_permutation, ranked_networks
from .site import Candidate, Site, builder

# Longer Toffoli networks are offered only as the lowering search leaves them.
_MAX_OFFERED_GATES = 64


@builder(Permutation)
def candidates(permutation: Permutation, site: Site) -> Iterator[Candidate]:
    values, options = permutation.values, site.options
    networks = ranked_networks(values, None, options, site.num_lines)
    if not options.cost.lowers or len(networks[0]) <= _MAX_OFFERED_GATES:
        yield networks[0]
    if options.cost.lowers:
        yield lower_permutation(values, options, networks)
