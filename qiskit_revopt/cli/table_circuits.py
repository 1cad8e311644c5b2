"""Builds a circuit for any function file, reversible or not."""

import warnings
from typing import Any

from qiskit import QuantumCircuit

from ..api.optimization import optimize
from ..api.synthesis import embed, synthesize
from ..core.errors import InputError, LimitError
from ..core.network import Network
from ..core.truth_table import MAX_TABLE_INPUTS, WORD_OUTPUTS, TruthTable, split_words
from ..formats.remarks import remark
from ..rewriting.normalise.polarity import with_positive_controls
from ..synthesis.boolean.esop import esop_gates, esop_of_table
from ..synthesis.embedding import as_permutation
from ..transpiler.convert.emit import emit


def circuit_for(table: TruthTable, settings: dict[str, Any]) -> tuple[QuantumCircuit, int]:
    """Return a circuit, and its width without helper lines. Its inputs come first."""
    try:
        reversible = _reversible(table)
    except LimitError as error:
        if settings["method"] != "auto":
            raise LimitError(f"{error}; --method auto adds a line for each output") from None
        remark(f"{error}, so each output gets a line of its own")
        options = {name: value for name, value in settings.items() if name != "method"}
        oracle = _oracle(table, negative_controls=settings["negative_controls"])
        return optimize(oracle, **options), oracle.num_qubits
    with warnings.catch_warnings():  # the report says if a minimum is not proved
        warnings.simplefilter("ignore", UserWarning)
        return synthesize(reversible, **settings), reversible.num_inputs


def _reversible(table: TruthTable) -> TruthTable:
    if table.num_outputs > MAX_TABLE_INPUTS:
        raise LimitError(
            f"the embedding needs at least {table.num_outputs} lines, "
            f"and the limit is {MAX_TABLE_INPUTS}"
        )
    try:
        is_square = table.num_outputs == table.num_inputs and bool(as_permutation(table))
    except InputError:
        is_square = False
    return table if is_square else embed(table)


def _oracle(table: TruthTable, *, negative_controls: bool) -> QuantumCircuit:
    """Return Toffoli gates that add the outputs to lines after the inputs."""
    lines = range(table.num_inputs + table.num_outputs)
    inputs, outputs = lines[: table.num_inputs], lines[table.num_inputs :]
    words = split_words(table.values, len(outputs))
    cares = [None] * len(words) if table.is_complete else split_words(table.care, len(outputs))
    gates = []
    for index, (word, care) in enumerate(zip(words, cares, strict=True)):
        gates += esop_gates(esop_of_table(word, care), inputs, outputs[index * WORD_OUTPUTS :])
    network = Network.from_gates(len(lines), gates)
    return emit(network if negative_controls else with_positive_controls(network))
