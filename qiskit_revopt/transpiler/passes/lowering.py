"""The ``ToffoliLowering`` pass."""

from ...core.errors import InputError
from ...core.goal import goal_of
from ...core.network import Network
from ...core.options import checked_options
from ...rewriting.normalise.hadamards import remove_hadamard_pairs
from ...search.context import Context
from ...search.variants import AS_WRITTEN, DENSE_BLOCKS, best_lowering
from ..convert.collect import Collector
from .base import NetworkPass


class ToffoliLowering(NetworkPass):
    """Lower all reversible logic to CX and one-qubit gates, sharing work between gates.

    It adds no qubit. It borrows any qubit as a dirty helper, and reset qubits as clean ones.

    Args:
        cost: ``"cx"`` or ``"depth"``; or ``"t"`` or ``"t_depth"``, to stay within Clifford+T
            wherever that is exact.

    >>> from qiskit import QuantumCircuit
    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccx(0, 1, 2), circuit.rz(0.1, 2), circuit.ccx(0, 1, 2)
    >>> ToffoliLowering()(circuit).count_ops()["cx"]
    6
    """

    def __init__(self, *, cost: str = "cx") -> None:
        super().__init__(checked_options(cost=cost))
        if not goal_of(self._options.cost).gate_set.is_lowered:
            raise InputError(
                f"ToffoliLowering takes cost 'cx' or 't', or 'depth' or 't_depth', not {cost!r}"
            )

    def _collector(self) -> Collector:
        return Collector(for_lowering=True)

    def _rewrite(self, network: Network, context: Context, *, is_body: bool) -> Network:
        return best_lowering(
            remove_hadamard_pairs(network), context, [AS_WRITTEN, DENSE_BLOCKS]
        ).result

    def _accepts(self, before: Network, after: Network, context: Context) -> bool:
        return after != before
