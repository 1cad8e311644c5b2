"""Asks every builder of a function for candidates, and ranks them by their lowered cost."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...core.discovery import import_modules
from ...core.errors import LimitError
from ...core.functions import Function, function_of
from ...core.gates import PHASE, SWAP, T_ANGLE, Z_ANGLE, Gate, H, X, phase
from ...core.network import Network
from ...core.options import Options
from ..lower import lower_roughly
from .locality import routing_estimate

# A candidate may hold further functions (``Function.on``), which are built in their turn.
Candidate = Network | Sequence[Gate]
Builder = Callable[[Any, "Site"], Iterable[Candidate]]

_BUILDERS: dict[type, list[Builder]] = defaultdict(list)


def builder(*classes: type[Function]) -> Callable[[Builder], Builder]:
    """Register a generator of candidates for functions of these classes.

    It is called with the function and its ``Site``. Each candidate must equal the function
    exactly, phase included, and restore the helper lines. Some builder of each function must
    yield Toffoli-level gates with no helper line.
    """

    def register(build: Builder) -> Builder:
        for function_class in classes:
            _BUILDERS[function_class].append(build)
        return build

    return register


class Ranked(NamedTuple):
    """A candidate on its site's lines, and what it costs once lowered."""

    approximate: bool
    price: int
    network: Network


@dataclass(frozen=True)
class Site:
    """Where a function is built: its own lines come first, then the clean, then the dirty.

    Attributes:
        options: Its ``clean_lines`` are this site's.
    """

    own_lines: int
    num_clean: int
    num_dirty: int
    options: Options
    _ranked: dict[Any, list[Ranked]] = field(default_factory=dict, repr=False, compare=False)

    @property
    def num_lines(self) -> int:
        return self.own_lines + self.num_clean + self.num_dirty

    @property
    def clean(self) -> list[int]:
        return list(range(self.own_lines, self.own_lines + self.num_clean))

    @property
    def dirty(self) -> list[int]:
        return list(range(self.own_lines + self.num_clean, self.num_lines))

    @property
    def has_rotations(self) -> bool:
        """Whether phases finer than T come at no price."""
        return self.options.cost.name == "cx"

    def nested(self, own_lines: int, num_clean: int, num_dirty: int) -> "Site":
        """Return another site, which shares the options and all that was built so far."""
        clean = frozenset(range(own_lines, own_lines + num_clean))
        options = replace(self.options, clean_lines=clean)
        return Site(own_lines, num_clean, num_dirty, options, self._ranked)

    def ranked(self, function: Function, num_clean: int, num_dirty: int) -> list[Ranked]:
        """Return the candidates for ``function`` with that many helper lines, best first."""
        num_clean = min(num_clean, function.max_helpers)
        num_dirty = min(num_dirty, function.max_helpers - num_clean)
        key = function, num_clean, num_dirty
        if key not in self._ranked:
            site = self.nested(function.num_lines, num_clean, num_dirty)
            self._ranked[key] = site._rank(function)
        return self._ranked[key]

    def alternatives(
        self, function: Function, lines: Sequence[int], clean: Sequence[int], dirty: Sequence[int]
    ) -> Iterator[list[Gate]]:
        """Yield the candidates for ``function`` on ``lines`` of this site, best first.

        A global phase is among the gates.
        """
        for ranked in self.ranked(function, len(clean), len(dirty)):
            network = placed(ranked.network, function, lines, clean, dirty, self.num_lines)
            yield [*network.gates, phase(network.phase)] if network.phase else list(network.gates)

    def cheapest(
        self, function: Function, lines: Sequence[int], clean: Sequence[int] = ()
    ) -> list[Gate]:
        """Return the best gates for ``function`` on ``lines``, borrowing any line of this site."""
        busy = {*lines, *clean}
        dirty = [line for line in range(self.num_lines) if line not in busy]
        return next(self.alternatives(function, lines, clean, dirty))

    def _rank(self, function: Function) -> list[Ranked]:
        ranking: list[Ranked] = []
        for build in _registered()[type(function)]:
            for candidate in build(function, self):
                network = self._network(candidate)
                if self._is_allowed(network) and all(network != r.network for r in ranking):
                    ranking.append(self.priced(network))
                if ranking and self.options.out_of_time:
                    break
        if not ranking:
            raise LimitError(f"{type(function).__name__} on {self.own_lines} lines is too large")
        return sorted(ranking, key=lambda ranked: ranked[:2])

    def _network(self, candidate: Candidate) -> Network:
        if isinstance(candidate, Network):
            return candidate.widened(self.num_lines - candidate.num_lines)
        unused = sorted(set(self.clean).difference(*(gate.wires for gate in candidate)))
        gates: list[Gate] = []
        for gate in candidate:
            if (inner := function_of(gate)) is None:
                gates.append(gate)
            else:
                gates += self.cheapest(inner, gate.targets, unused)
        return Network.from_gates(self.num_lines, gates)

    def _is_allowed(self, network: Network) -> bool:
        """The logic costs take Toffoli and Fredkin gates, and signs."""
        is_sign = (network.kinds == PHASE) & (network.args == Z_ANGLE)
        return self.options.cost.lowers or bool(((network.kinds <= SWAP) | is_sign).all())

    def priced(self, network: Network) -> Ranked:
        """Return ``network`` with its cost after lowering."""
        cost = self.options.cost
        if not cost.lowers:
            return Ranked(False, cost.of(network), network)
        is_cx = (network.kinds == X) & (network.sizes == 2)
        is_basic = (network.sizes == 1) & np.isin(network.kinds, (X, H, PHASE))
        try:
            lowered = network if (is_cx | is_basic).all() else lower_roughly(network, self.options)
        except LimitError:  # a very wide gate with no helper; another candidate may avoid it
            return Ranked(True, cost.of(network), network)
        too_fine = (lowered.args % T_ANGLE != 0) | (lowered.sizes > 2)
        return Ranked(cost.name == "t" and bool(too_fine.any()), self.price(lowered), network)

    def price(self, lowered: Network) -> int:
        """Return the cost of lowered gates, with what routing is likely to add to it."""
        if self.options.coupled and self.has_rotations:
            return self.options.cost.of(lowered) + routing_estimate(lowered)
        return self.options.cost.of(lowered)


def placed(
    network: Network,
    function: Function,
    lines: Sequence[int],
    clean: Sequence[int],
    dirty: Sequence[int],
    num_lines: int,
) -> Network:
    """Move a candidate of ``Site.ranked`` to ``lines`` and the first of these helper lines."""
    return network.relabelled([*lines, *clean[: function.max_helpers], *dirty], num_lines)


@cache
def _registered() -> dict[type, list[Builder]]:
    import_modules(__name__.rpartition(".")[0])
    return _BUILDERS
