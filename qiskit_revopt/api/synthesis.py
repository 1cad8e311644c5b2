"""``synthesize`` and ``embed``: from a truth table to a circuit."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from qiskit import QuantumCircuit

from ..core.errors import InputError
from ..core.options import FUNCTION_ALLOWANCES, checked_allowances, checked_choice, checked_options
from ..core.truth_table import TruthTable
from ..core.user_costs import Cost
from ..formats.lines import Lines
from ..search.context import Context
from ..search.free_swaps import without_final_swaps
from ..search.tables.methods import METHODS, REDUCING_METHODS
from ..search.tables.synthesize import synthesize_network
from ..synthesis.embedding import embedded, embedded_beside_inputs
from ..transpiler.convert import metadata
from ..transpiler.convert.assumptions import describe
from ..transpiler.convert.emit import emit


def synthesize(
    table: Any,
    *,
    method: str = "auto",
    cost: Cost = "gates",
    effort: int = 2,
    helper_lines: int | str = 0,
    negative_controls: bool = True,
    allow: Iterable[str] = (),
    seed: int = 0,
    control_reduction: bool | None = None,
) -> QuantumCircuit:
    """Return a circuit that takes ``|x>`` to ``|table[x]>``, with exact phase.

    Args:
        table: A permutation of ``range(2**n)``: a ``TruthTable``, list, tuple or array. Bit ``i``
            is qubit ``i``. Don't-care entries take whichever values save gates.
        method: ``"auto"`` compares all methods by ``cost``, and rewrites the best circuit.
            ``"exact"`` gives the fewest gates on up to 4 qubits, and ``"young"`` ``2n - 1``
            single-target gates. ``"basic"``, ``"bidirectional"``, ``"mexor"`` and
            ``"reed_muller"`` are the published methods, with positive controls. For ``"mexor"``,
            ``metadata["revopt"]["mexor_gates"]`` counts the gates with several targets as one.
        cost: ``"gates"``, ``"quantum"`` or ``"transistor"`` give Toffoli gates of any width, and
            ``"toffoli"`` X, CX and CCX; ``"cx"``, ``"t"`` or ``"t_depth"`` give CX and one-qubit
            gates; ``"ncv"`` gives NOT, CNOT and controlled-V. Any other cost of ``optimize``
            serves too.
        effort: From 0 to 3.
        helper_lines: How many qubits may be added after the table's, or ``"auto"`` for as many as
            still pay. They must start at zero, and end there.
        negative_controls: Whether gates may have negative controls.
        allow: With ``"output_permutation"``, outputs may end on other qubits; with
            ``"dirty_helpers"``, added qubits need not return to zero. The result's
            ``metadata["revopt"]`` records each.
        control_reduction: Whether each gate takes the controls that bring the table nearest to
            the identity. It is for ``"basic"``, where it is off by default, and
            ``"bidirectional"``, where it is on.

    Warns:
        UserWarning: If ``"exact"`` cannot prove its circuit to be the smallest.

    Raises:
        InputError: If an argument is bad, if the table is no permutation or too wide for
            ``method``, or if ``cost`` has no exact circuit without a helper line.

    >>> dict(synthesize([0, 1, 2, 7, 4, 5, 6, 3]).count_ops())
    {'ccx': 1}
    """
    checked_choice("method", method, METHODS)
    options = checked_options(
        cost=cost,
        effort=effort,
        helper_lines=helper_lines,
        negative_controls=negative_controls,
        allow=checked_allowances(allow, FUNCTION_ALLOWANCES, "synthesis"),
        seed=seed,
    )
    if control_reduction is not None:
        if method not in REDUCING_METHODS:
            names = " and ".join(map(repr, REDUCING_METHODS))
            raise InputError(f"control_reduction is for the methods {names}, not {method!r}")
        options = replace(options, control_reduction=bool(control_reduction))
    table, context = TruthTable(table), Context.of(options)
    network, gates, lower_bound = synthesize_network(table, context, method)
    ends = list(range(network.num_lines))
    if context.has_free_swaps:
        network, ends = without_final_swaps(network)
    blank = _marked_circuit(table)
    circuit = emit(network, blank)
    describe(circuit, blank, options, [], ends)
    if method == "mexor":
        metadata.update(circuit, mexor_gates=gates)
    if lower_bound is not None:
        metadata.update(circuit, minimal=gates == lower_bound, gates_at_least=lower_bound)
        if gates != lower_bound:
            warnings.warn(
                f"method 'exact' cannot prove a minimum: it found {gates} Toffoli gates, and at "
                f"least {lower_bound} are needed",
                stacklevel=2,
            )
    return circuit


def embed(table: Any, *, keep_inputs: bool = False) -> TruthTable:
    """Return a reversible table that computes ``table``, with the fewest garbage outputs.

    The inputs are its first qubits, and any further qubits start at zero. The outputs are its last
    qubits, and those before them are garbage. Its ``care`` leaves everything else open.

    Args:
        keep_inputs: Leave the inputs as they are, and give each output a qubit of its own. That
            may take more qubits, and often far fewer gates.

    >>> both = embed([0, 0, 0, 1])
    >>> both.num_inputs, [value >> 2 for value in both[:4]]
    (3, [0, 0, 0, 1])
    """
    return (embedded_beside_inputs if keep_inputs else embedded)(TruthTable(table))


def _marked_circuit(table: TruthTable) -> QuantumCircuit:
    """Return an empty circuit that marks the constants and garbage that ``table`` implies."""
    width = table.num_inputs
    circuit = QuantumCircuit(width)
    if table.is_complete or not len(rows := np.flatnonzero(table.care)):
        return circuit
    ones, varying = int(rows[0]), int(np.bitwise_or.reduce(rows ^ rows[0]))
    cared = int(np.bitwise_or.reduce(table.care)) | -1 << table.num_outputs
    constants = tuple(None if varying >> i & 1 else ones >> i & 1 for i in range(width))
    garbage = tuple(not cared >> i & 1 for i in range(width))
    lines = replace(Lines.named([""] * width), constants=constants, garbage=garbage)
    metadata.set_lines(circuit, lines)
    return circuit
