"""Linear changes of variables, made in place, that simplify a table or a formula.

A table's inputs follow Karpovsky (Finite Orthogonal Series in the Design of Digital Devices, 1976):
the directions in which the table changes least, or most regularly, become its variables.
"""

from collections.abc import Sequence

import numpy as np

from ...core.functions.formulas import Formula
from ...core.gates import Gate, cnot
from ...core.gf2.bits import set_bits
from ...core.gf2.graph import XOR
from ...core.gf2.span import Span
from ...core.gf2.spectra import WALSH, transform
from ...core.network import Array

# Autocorrelations are summed in one word.
MAX_LINEARISED_INPUTS = 16
_MAX_FORMULA_WORK = 200_000


def linearised_inputs(values: Array, max_weight: int) -> tuple[list[Gate], Array]:
    """Return CNOTs on the input lines, and the table that is left to read between two of them.

    Args:
        max_weight: The most inputs that one direction may combine.
    """
    states = np.arange(len(values))
    scores = np.zeros(len(values), dtype=np.int64)
    for output in set_bits(int(np.bitwise_or.reduce(values))):
        spectrum = transform(1 - 2 * (values >> output & 1), WALSH)
        scores += np.abs(transform(spectrum * spectrum, WALSH)) // len(values)
    weights = np.bitwise_count(states).astype(np.int64)
    gates: list[Gate] = []
    unsettled = len(values) - 1
    while unsettled:
        eligible = (states & unsettled != 0) & (weights <= max_weight)
        direction = int(np.argmax(np.where(eligible, 64 * (scores + 1) - weights, 0)))
        pivot = min(set_bits(direction & unsettled), key=lambda bit: scores[1 << bit])
        others = direction ^ 1 << pivot
        gates += [cnot(pivot, bit) for bit in set_bits(others)]
        moved = states ^ (states >> pivot & 1) * others
        values, scores = values[moved], scores[moved]
        unsettled ^= 1 << pivot
    return gates, values


def linearised_formula(formula: Formula) -> tuple[list[Gate], Formula]:
    """Return CNOTs that put XORs of lines on single lines, and the smaller formula on those."""
    gates: list[Gate] = []
    work, size = 0, formula.size
    pending = _linear_nodes(formula)
    while pending and work < _MAX_FORMULA_WORK:
        node = pending.pop()
        work += size * len(node.operands)
        trials = {pivot.line: formula.substituted({pivot.line: node}) for pivot in node.operands}
        pivot = min(trials, key=lambda line: trials[line].size)
        if trials[pivot].size < size:
            gates += [cnot(line, pivot) for line in trials if line != pivot]
            formula, size = trials[pivot], trials[pivot].size
            pending = _linear_nodes(formula)
    return gates, formula


def _linear_nodes(formula: Formula) -> list[Formula]:
    """Return the distinct XORs of plain lines within ``formula``, the shortest last."""
    nodes = (n for n in formula.nodes() if n.kind == XOR and n.size == 1 + len(n.operands))
    return sorted(nodes, key=lambda node: -len(node.operands))


def dependent_outputs(columns: Sequence[int]) -> dict[int, list[int]]:
    """Return, for each column that is the XOR of earlier independent ones, their indices."""
    span, dependent = Span(), {}
    for index, column in enumerate(columns):
        if zero_sum := span.add(column, 1 << index):
            dependent[index] = list(set_bits(zero_sum ^ 1 << index))
    return dependent
