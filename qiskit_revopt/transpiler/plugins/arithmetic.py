"""Synthesis plugins for Qiskit's arithmetic gates: ``FullAdder.revopt`` and its kin."""

from collections.abc import Mapping
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import OptimizationMetric
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from ...core.functions import Function


class ArithmeticPlugin(HighLevelSynthesisPlugin):
    """Builds an adder, multiplier, comparator or weighted sum from its function.

    It needs no ancilla, and borrows the clean and dirty ones that Qiskit offers where they
    help. The option ``cost`` names a cost model. By default that is ``"quantum"`` where the
    target keeps Toffoli gates, ``"t"`` on a Clifford+T target and ``"cx"`` elsewhere.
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
        if target is not None and "ccx" in (target.operation_names or ["ccx"]):
            options.setdefault("cost", "quantum")
        return None if function is None else synthesize_function(function, options)


def synthesize_function(function: Function, hls_options: Mapping[str, Any]) -> QuantumCircuit:
    """Return the circuit that a synthesis plugin owes Qiskit, given the options it was passed."""
    from ...core.network import Network
    from ...core.options import checked_options
    from ...search.functions.build import build_functions
    from ...search.lower import lower_gates
    from ..emit import emit

    counts_t = hls_options.get("optimization_metric") == OptimizationMetric.COUNT_T
    own = function.num_lines
    clean = min(hls_options.get("num_clean_ancillas", 0), function.max_helpers)
    dirty = min(hls_options.get("num_dirty_ancillas", 0), function.max_helpers - clean)
    options = checked_options(
        cost=hls_options.get("cost", "t" if counts_t else "cx"), clean_lines=range(own, own + clean)
    )
    network = Network.from_gates(own + clean + dirty, [function.on(range(own))])
    network = build_functions(network, options)
    if options.cost.lowers:
        network = lower_gates(network, options)
    # Qiskit counts every qubit of the result as used, and takes the clean ancillas first.
    width = max([own, *(line + 1 for line in network.used_lines())])
    return emit(network.relabelled(range(network.num_lines), width))
