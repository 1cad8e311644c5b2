"""The ``HelperLineFactoring`` pass."""

from collections.abc import Iterable
from dataclasses import replace

from qiskit.circuit import Qubit
from qiskit.dagcircuit import DAGCircuit

from ...core.errors import InputError
from ...core.network import Network
from ...core.options import checked_choice, checked_options
from ...core.user_costs import Cost
from ...search.context import Context
from ...search.logic.helper_lines import factor_controls
from ..convert.assumptions import clean_indices, describe, with_marks
from ..convert.dags import circuit_of
from .base import NetworkPass

_ALLOWANCES = ("constants", "dirty_helpers")


class HelperLineFactoring(NetworkPass):
    """Compute the controls that Toffoli and Fredkin gates share once, on a clean qubit.

    Qubits that are clean already serve first: ``clean_qubits``, and any qubit after a reset,
    wherever its value is known. Added qubits form a register ``helper``, must start at zero and
    end there.

    Args:
        helper_lines: How many qubits may be added, or ``"auto"``. Only those that pay are.
        cost: What must fall.
        clean_qubits: Qubits, or their indices, that start at zero.
        negative_controls: Whether two factors may merge into one with a negative control.
        allow: ``"constants"`` also uses the constant lines of a loaded file.
            ``"dirty_helpers"`` leaves the added qubits unrestored.
        method: ``"auto"`` picks the best set of runs. ``"greedy"`` is the algorithm of Miller,
            Wille and Drechsler: the best run, then the best of what is left.

    >>> from qiskit import QuantumCircuit
    >>> circuit = QuantumCircuit(6)
    >>> _ = [circuit.mcx([0, 1, 2], target) for target in (3, 4, 5)]
    >>> dict(HelperLineFactoring(cost="quantum")(circuit).count_ops())
    {'ccx': 5}
    """

    _method = "auto"  # also for a pass that was pickled without it

    def __init__(
        self,
        helper_lines: int | str = 1,
        *,
        cost: Cost = "cx",
        clean_qubits: Iterable[int | Qubit] = (),
        negative_controls: bool = True,
        allow: Iterable[str] = (),
        method: str = "auto",
    ) -> None:
        options = checked_options(
            cost=cost, helper_lines=helper_lines, negative_controls=negative_controls, allow=allow
        )
        for name in sorted(options.allow.difference(_ALLOWANCES)):
            raise InputError(
                f"HelperLineFactoring can allow {' and '.join(_ALLOWANCES)}, not {name!r}"
            )
        super().__init__(options)
        self._method = checked_choice("method", method, ("auto", "greedy"))
        self._clean_qubits = (
            list(clean_qubits) if isinstance(clean_qubits, Iterable) else clean_qubits
        )

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        result = super().run(dag)
        if result is not dag:
            original, ends = circuit_of(dag.copy_empty_like()), list(range(len(result.qubits)))
            clean = clean_indices(original, self._clean_qubits)
            describe(result, original, self._context(dag).options, clean, ends)
        return result

    def _context(self, dag: DAGCircuit) -> Context:
        original = circuit_of(dag.copy_empty_like())
        clean = frozenset(clean_indices(original, self._clean_qubits))
        return Context.of(with_marks(replace(self._options, clean_lines=clean), original))

    def _rewrite(self, network: Network, context: Context, *, is_body: bool) -> Network:
        return factor_controls(network, context, greedy=self._method == "greedy")
