"""Synthesis plugins that lower our oracle gates in a plain ``transpile``.

Qiskit constructs these on every call, so the work is imported only inside ``run``. A gate that
merely bears an oracle's name, such as one read back from QPY, keeps its own definition.
"""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from .arithmetic import ArithmeticPlugin


class PermutationOraclePlugin(ArithmeticPlugin):
    """``permutation_oracle.default``: the cheapest circuit that any of our methods finds.

    It needs no ancilla, and borrows those that Qiskit offers where they help. The option ``cost``
    names a cost model; by default the target decides.
    """


class FunctionOraclePlugin(ArithmeticPlugin):
    """``function_oracle.default``: a minimised ESOP or multiplexers, chosen in the same way."""


class TransformationBasedPlugin(HighLevelSynthesisPlugin):
    """``permutation_oracle.tbs``: the Toffoli gates of bidirectional synthesis; no ancilla."""

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        from ...search.tables.toffoli_networks import bidirectional
        from ..convert.emit import emit
        from ..oracles import PermutationOracle
        from ..recognisers import recognise_function

        if not isinstance(high_level_object, PermutationOracle) or not recognise_function(
            high_level_object
        ):
            return None
        return emit(bidirectional(high_level_object.table.values).to_network())
