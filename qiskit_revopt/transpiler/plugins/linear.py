"""Synthesis plugins for ``LinearFunction``. Qiskit loads this module on every ``transpile``."""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Operation
from qiskit.transpiler import CouplingMap, Target
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin


class LinearFunctionPlugin(HighLevelSynthesisPlugin):
    """``linear_function.revopt``: the fewest CX gates that we find.

    Takes the options ``method``, ``section_size``, ``effort`` and ``seed`` of
    ``synthesize_linear``. After layout it keeps to the edges between the gate's own
    qubits, if those connect them.
    """

    def run(
        self,
        high_level_object: Operation,
        coupling_map: CouplingMap | None = None,
        target: Target | None = None,
        qubits: list[int] | None = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        from ..convert.linear_functions import (  # loads Numba
            is_linear_function,
            synthesize_for_plugin,
        )

        if not is_linear_function(high_level_object):
            return None
        if coupling_map is None and target is not None:
            coupling_map = target.build_coupling_map()
        return synthesize_for_plugin(high_level_object, coupling_map, qubits, options)


class PatelMarkovHayesPlugin(LinearFunctionPlugin):
    """``linear_function.revopt_pmh``: Patel, Markov and Hayes's method, on all-to-all qubits.

    Takes the options ``section_size`` (searched if absent) and ``effort``.
    """

    def run(
        self,
        high_level_object: Operation,
        coupling_map: CouplingMap | None = None,
        target: Target | None = None,
        qubits: list[int] | None = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        return super().run(high_level_object, **{**options, "method": "pmh"})
