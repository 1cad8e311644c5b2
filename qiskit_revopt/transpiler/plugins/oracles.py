"""Synthesis plugins that lower our oracle gates in a plain ``transpile``.

Qiskit constructs these on every call, so the work is imported only inside ``run``.
"""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin


class _OraclePlugin(HighLevelSynthesisPlugin):
    """Options: ``effort`` (0 to 3) and ``seed``."""

    _method = "auto"

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        from ..oracle_synthesis import synthesize_oracle  # loads Numba

        return synthesize_oracle(high_level_object, self._method, target, options)


class PermutationOraclePlugin(_OraclePlugin):
    """``permutation_oracle.default``: the cheapest circuit that any of our methods finds."""


class TransformationBasedPlugin(_OraclePlugin):
    """``permutation_oracle.tbs``: the Toffoli gates of bidirectional synthesis."""

    _method = "bidirectional"


class FunctionOraclePlugin(_OraclePlugin):
    """``function_oracle.default``: the cheaper of a minimised ESOP and multiplexers."""
