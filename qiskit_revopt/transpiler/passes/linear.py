"""The ``LinearResynthesis`` pass."""

from collections.abc import Iterable, Sequence

from qiskit.transpiler import CouplingMap

from ...core.gates import OPAQUE
from ...core.network import Network
from ...core.options import checked_options
from ...search.context import Context
from ...search.linear.blocks import resynthesize_linear
from ...search.linear.matrices import Edges
from ..convert.linear_functions import checked_edges
from .base import NetworkPass


class LinearResynthesis(NetworkPass):
    """Replace blocks of CX, SWAP and X gates, and parts of them, with cheaper ones.

    A block is gathered across the gates that it commutes with.

    Args:
        cost: What must fall for a block to be replaced. Ties go to fewer CX gates.
        coupling_map: For a routed circuit: the pairs of qubits that a new CX may join, in
            either direction.
        effort: From 0 to 3.
    """

    _has_effort = True

    def __init__(
        self,
        *,
        cost: str = "cx",
        coupling_map: CouplingMap | Iterable[Sequence[int]] | None = None,
        effort: int = 2,
        seed: int = 0,
    ) -> None:
        super().__init__(checked_options(cost=cost, effort=effort, seed=seed))
        self._edges = None if coupling_map is None else checked_edges(coupling_map)

    def _rewrite(self, network: Network, context: Context, *, is_body: bool) -> Network:
        return resynthesize_linear(network, context, edges_of(network, self._edges, is_body))


def edges_of(network: Network, device: Edges | None, is_body: bool) -> Edges | None:
    """Return the edges of the ``device`` between the lines of ``network``."""
    if device is None:
        return None
    if is_body:  # it numbers its qubits afresh, but the pairs that it already joins are edges
        return {(g.wires[0], g.wires[1]) for g in network if len(g.wires) == 2 and g.kind != OPAQUE}
    return [edge for edge in device if max(edge) < network.num_lines]
