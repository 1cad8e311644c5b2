"""The optimization stage: Qiskit's own, then fewer two-qubit gates on the device's graph."""

from typing import Any

import numpy as np
from qiskit.passmanager import ConditionalController
from qiskit.transpiler import PassManager
from qiskit.transpiler.preset_passmanagers.common import is_clifford_t_basis

from ..core.costs import CX, CostModel, T
from ..core.network import Network
from ..core.options import Options
from ..search.linear.blocks import resynthesize_linear
from ..search.polish.rounds import polish
from ..synthesis.linear.matrices import adjacency
from .cnot_frames import with_cnots
from .passes.base import NetworkPass
from .passes.linear import edges_of
from .stock_stages import stock_pass_manager

_ENTANGLERS = ("cx", "cz", "ecr")


def optimization_stage(config: Any, level: int) -> PassManager | None:
    """Start from Qiskit's result, so that ours has no more two-qubit gates for any seed."""
    stock = stock_pass_manager(config, level)
    if level == 0:
        return stock.optimization
    clifford_t = is_clifford_t_basis(config.basis_gates, config.target)
    options = Options(effort=level, seed=config.seed_transpiler or 0)
    ours = RoutedResynthesis(options, _usable_edges(config), clifford_t)
    first, translation = (
        [stage.to_flow_controller()] if stage is not None else []
        for stage in (stock.optimization, stock.translation)
    )
    # Nothing later checks the basis or the directions, so translation must run again.
    again = ConditionalController(translation + first, condition=ours.changed)
    return PassManager([*first, ours, again])


def _usable_edges(config: Any) -> list[tuple[int, int]] | None:
    """Return the pairs on which a CX takes one of the device's gates; ``None`` for all."""
    target = config.target
    if target is None or not (names := [n for n in _ENTANGLERS if n in target.operation_names]):
        return None if config.coupling_map is None else list(config.coupling_map.get_edges())
    pairs = [target.qargs_for_operation_name(name) for name in names]
    if any(some is None for some in pairs):
        return None
    return sorted(pair for some in pairs for pair in some)


class _TwoQubitGates(CostModel):
    """Unlike the CX model, this counts an ECR, and a device's own SWAP just once."""

    def of(self, network: Network) -> int:
        pairs = network.take(np.flatnonzero(network.sizes == 2))
        idle = sum(gate.opaque is not None and gate.opaque.idle for gate in pairs)
        return int(np.count_nonzero(pairs.wires[1::2] < network.num_lines)) - idle


class RoutedResynthesis(NetworkPass):
    """Re-synthesise the CX blocks and parity networks of a circuit in a device's gates."""

    def __init__(
        self, options: Options, edges: list[tuple[int, int]] | None, clifford_t: bool
    ) -> None:
        super().__init__(Options(cost=_TwoQubitGates("two_qubit_gates", CX.toffoli)))
        self._search, self._edges, self._clifford_t = options, edges, clifford_t

    @classmethod
    def changed(cls, property_set: Any) -> bool:
        figures = property_set["revopt"][cls.__name__]
        return bool(figures["after"] < figures["before"])

    def _accepts(self, before: Network, after: Network) -> bool:
        if self._clifford_t and T.of(after) > T.of(before):
            return False
        return self._options.cost.of(after) < self._options.cost.of(before)

    def _rewrite(self, network: Network, *, is_body: bool) -> Network:
        # Merged one-qubit gates would leave the Clifford+T basis.
        result = network if self._clifford_t else with_cnots(network)
        if CX.of(result) < 2:
            return network
        edges = edges_of(result, self._edges, is_body)
        adjacent = None if edges is None else adjacency(edges, network.num_lines)
        return polish(resynthesize_linear(result, self._search, edges), self._search, adjacent)
