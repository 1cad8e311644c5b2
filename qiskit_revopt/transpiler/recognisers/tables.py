"""Our oracle gates, and any ``UnitaryGate`` whose matrix is a permutation."""

from typing import Any

import numpy as np
from qiskit.circuit.library import UnitaryGate

from ...core.functions.lookup import Lookup
from ...core.functions.permutation import Permutation
from ...core.truth_table import TruthTable
from ..oracles import FunctionOracle, PermutationOracle
from .registry import recogniser

# Rounding noise, as from multiplying out a circuit; anything more is a different gate.
_TOLERANCE = 1e-12


@recogniser(PermutationOracle)
def _permutation_oracle(gate: PermutationOracle) -> Permutation:
    return Permutation(gate.table)


@recogniser(FunctionOracle)
def _function_oracle(gate: FunctionOracle) -> Lookup:
    return Lookup(gate.table.num_inputs, gate.table.num_outputs, tuple(gate.table))


@recogniser(UnitaryGate)
def _permutation_matrix(gate: Any) -> Permutation | None:
    matrix = gate.params[0]
    if len(matrix) < 2 or abs(matrix[:, 0] - 1).min() > _TOLERANCE:
        return None
    present = abs(matrix) > _TOLERANCE
    if np.count_nonzero(present) != len(matrix) or abs(matrix[present] - 1).max() > _TOLERANCE:
        return None
    table = TruthTable(present.argmax(axis=0))
    return Permutation(table) if table.is_reversible else None
