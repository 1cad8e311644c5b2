"""The ``LinearResynthesis`` pass."""

from collections.abc import Iterable, Sequence

from qiskit.transpiler import CouplingMap

from ...core.network import Network
from ...core.options import checked_options
from ...rewriting.linear_blocks import joined_pairs
from ...search.linear import resynthesize_linear
from ..linear_functions import checked_edges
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

    def _rewrite(self, network: Network, *, is_body: bool) -> Network:
        edges = self._edges
        if edges is not None:
            # A body numbers its qubits afresh; the pairs that it already joins are edges.
            edges = joined_pairs(network) if is_body else edges
            edges = [edge for edge in edges if max(edge) < network.num_lines]
        return resynthesize_linear(network, self._options, edges)
