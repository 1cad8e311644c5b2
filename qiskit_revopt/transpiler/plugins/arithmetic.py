"""Synthesis plugins for Qiskit's arithmetic gates: ``FullAdder.revopt`` and its kin."""

from collections.abc import Mapping
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import OptimizationMetric
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from ...core.functions.base import Function


class ArithmeticPlugin(HighLevelSynthesisPlugin):
    """Builds an adder, multiplier, comparator or weighted sum from its function.

    It needs no ancilla, and borrows the clean and dirty ones that Qiskit offers where they
    help. The option ``cost`` names a cost model. By default the target decides: Toffoli gates
    where it has those, T gates on Clifford+T, and CX gates elsewhere.
    """

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        from ..recognisers import recognise_function

        function = recognise_function(high_level_object)
        return None if function is None else synthesize_function(function, options, target)


def synthesize_function(
    function: Function, hls_options: Mapping[str, Any], target: Any = None
) -> QuantumCircuit:
    """Return the circuit that a synthesis plugin owes Qiskit, given the options it was passed."""
    from ...core.goal import FEWEST_T, goal_named
    from ...core.network import Network
    from ...core.options import Options
    from ...search import pipeline
    from ...search.context import Context
    from ..convert.emit import emit
    from ..stages.targets import Basis, NoSpareQubitError

    basis = Basis.of(target)
    goal = basis.goal if target is None or basis.names else goal_named("quantum")
    if goal.gate_set.is_lowered:
        counts_t = hls_options.get("optimization_metric") == OptimizationMetric.COUNT_T
        goal = FEWEST_T if counts_t else goal
    goal = goal_named(hls_options["cost"]) if "cost" in hls_options else goal
    own = function.num_lines
    clean = min(hls_options.get("num_clean_ancillas", 0), function.max_helpers)
    dirty = min(hls_options.get("num_dirty_ancillas", 0), function.max_helpers - clean)
    context = Context.of(Options(goal.prices, clean_lines=frozenset(range(own, own + clean))))
    network = Network.from_gates(own + clean + dirty, [function.on(range(own))])
    network = pipeline.run(network, context, pipeline.build, lower_efforts=False).result
    if not (basis.is_universal or goal.gate_set.is_exact_for(network)):
        raise NoSpareQubitError
    # Qiskit counts every qubit of the result as used, and takes the clean ancillas first.
    width = max([own, *(line + 1 for line in network.used_lines())])
    return emit(network.relabelled(range(network.num_lines), width))
