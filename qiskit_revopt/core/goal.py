"""``Goal``: what a user pays for, in which gates, and so the one order of any two networks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial, total_ordering
from typing import NamedTuple

from . import costs
from .costs import CostModel
from .errors import InputError
from .gates import PHASE, SWAP, VDG, V
from .network import Network
from .user_costs import UserPrices, user_model


@dataclass(frozen=True)
class GateSet:
    """What a result may hold, beside the gates that pass through untouched.

    Attributes:
        is_lowered: CX and one-qubit gates, and no Toffoli gate.
        has_rotations: Phases finer than T.
        has_wide_gates: Toffoli gates with any number of controls.
        has_roots: Controlled V and V† in place of Toffoli gates.
    """

    name: str
    is_lowered: bool = False
    has_rotations: bool = False
    has_wide_gates: bool = False
    has_roots: bool = False

    @property
    def counts_toffolis(self) -> bool:
        """Whether the logic is just NOT, CNOT and Toffoli gates."""
        return not (self.is_lowered or self.has_wide_gates or self.has_roots)

    @property
    def counts_ands(self) -> bool:
        """Whether Toffoli or T gates are what is dear."""
        return not (self.makes_odd_permutations or self.has_roots)

    @property
    def makes_odd_permutations(self) -> bool:
        """Whether a gate on all of four or more lines has an exact circuit."""
        return self.has_rotations or self.has_wide_gates

    def is_exact_for(self, network: Network) -> bool:
        """Whether no gate of ``network`` is out of this set's reach."""
        if self.makes_odd_permutations:
            return True
        for kind, controls, fineness, _ in network.shapes:
            lines = controls + (0 if kind == PHASE else 2 if kind == SWAP else 1)
            if self.is_lowered and kind in (PHASE, V, VDG):
                fineness = fineness if kind == PHASE else 1
                if fineness and fineness + lines > 3:  # T on one line and S on two are exact
                    return False
            if kind <= SWAP and lines == network.num_lines > 3:
                return False
        return True


CX_U = GateSet("CX and one-qubit gates", is_lowered=True, has_rotations=True)
CLIFFORD_T = GateSet("Clifford+T", is_lowered=True)
WIDE_TOFFOLIS = GateSet("multi-controlled Toffoli", has_wide_gates=True)
TOFFOLIS = GateSet("NOT, CNOT and Toffoli")
NCV_GATES = GateSet("NCV", has_roots=True)


@total_ordering
class Lazy:
    """A tie-break that is computed only if all before it tie."""

    def __init__(self, compute: Callable[[], int]) -> None:
        self._compute = compute

    @cached_property
    def value(self) -> int:
        return self._compute()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lazy) and self.value == other.value

    def __lt__(self, other: "Lazy") -> bool:
        return self.value < other.value

    def __hash__(self) -> int:
        return 0


def _depth(network: Network) -> int:
    from .depth import two_qubit_depth  # it loads Numba, which a circuit with no logic does without

    return two_qubit_depth(network)


def _t_depth(network: Network) -> int:
    from .depth import t_depth

    return t_depth(network)


class Score(NamedTuple):
    """Lower is better."""

    is_inexact: bool
    cost: int
    tie_breaks: tuple[int | Lazy, ...]


@dataclass(frozen=True, eq=False)
class Goal:
    """One value of ``cost``.

    Attributes:
        prices: They add up gate by gate, and steer the algorithms.
        second: What decides between networks of equal cost, ahead of their size.
        metric: What the user pays, if that is not the sum of the prices.
        prefers_shallow: Two-qubit depth decides ahead of ``second``.
        prefers_few_t_layers: T-depth does.
    """

    gate_set: GateSet
    prices: CostModel
    second: CostModel | None = None
    metric: Callable[[Network], int] | None = None
    prefers_shallow: bool = False
    prefers_few_t_layers: bool = False

    @property
    def name(self) -> str:
        return self.prices.name.partition("#")[0]

    @property
    def counts_layers(self) -> bool:
        return self.metric in (_depth, _t_depth)

    @property
    def counts_t_layers(self) -> bool:
        return self.metric is _t_depth

    @property
    def additive(self) -> CostModel:
        """A cost that adds up: for layers, the count of their gates."""
        return self.second if self.counts_layers and self.second else self.prices

    def cost(self, network: Network) -> int:
        return (self.metric or self.prices.of)(network)

    def score(self, network: Network) -> Score:
        second = 0 if self.second is None else self.second.of(network)
        ties: tuple[int | Lazy, ...] = second, network.num_lines
        if self.prefers_shallow:  # but not at the price of a qubit
            ties = network.num_lines, Lazy(partial(_depth, network)), second
        elif self.prefers_few_t_layers:
            ties = network.num_lines, Lazy(partial(_t_depth, network)), second
        tie_breaks = *ties, len(network), len(network.wires)
        return Score(not self.gate_set.is_exact_for(network), self.cost(network), tie_breaks)


FEWEST_CX = Goal(CX_U, costs.CX, second=costs.T, prefers_shallow=True)
FEWEST_T = Goal(CLIFFORD_T, costs.T, second=costs.CX, prefers_few_t_layers=True)
FEWEST_TOFFOLIS = Goal(TOFFOLIS, costs.TOFFOLI, second=costs.CX)

GOALS = [
    FEWEST_CX,
    FEWEST_T,
    Goal(WIDE_TOFFOLIS, costs.GATES),
    Goal(WIDE_TOFFOLIS, costs.QUANTUM),
    Goal(WIDE_TOFFOLIS, costs.QUANTUM_PERES),
    Goal(WIDE_TOFFOLIS, costs.TRANSISTOR),
    Goal(NCV_GATES, costs.NCV),
    Goal(CX_U, costs.DEPTH, second=costs.CX, metric=_depth),
    FEWEST_TOFFOLIS,
    Goal(CLIFFORD_T, costs.T_DEPTH, second=costs.T, metric=_t_depth),
]


def goal_named(cost: object) -> Goal:
    """Return the goal that a user's ``cost`` argument names, or prices as a function."""
    if callable(cost):
        return goal_of(user_model(cost))
    for goal in GOALS:
        if isinstance(cost, str) and goal.name == cost:
            return goal
    raise InputError(
        f"unknown cost {cost!r}; choose from {', '.join(g.name for g in GOALS)}, "
        "or in Python give a function of (controls, free_lines)"
    )


def goal_of(prices: CostModel) -> Goal:
    if isinstance(prices.toffoli, UserPrices):
        return Goal(WIDE_TOFFOLIS, prices)
    return goal_named(prices.name)
