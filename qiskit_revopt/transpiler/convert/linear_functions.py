"""Qiskit's ``LinearFunction`` and coupling maps, checked and handed to linear synthesis."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import LinearFunction
from qiskit.transpiler import CouplingMap

from ...analysis.affine import affine_action
from ...analysis.linear_blocks import is_linear
from ...core.errors import InputError
from ...core.gf2.matrices import adjacency, components
from ...core.network import Array, Network
from ...core.options import Options, checked_choice, checked_integer, checked_options
from ...search.context import Context
from ...search.linear.blocks import resynthesize_linear
from ...search.linear.matrices import COUPLED_METHODS, METHODS, synthesize_matrix
from ...search.pipeline import over_efforts
from ...search.portfolio import Candidate
from .collect import collect
from .definitions import exact_class, is_genuine
from .emit import emit

_PLUGIN_OPTIONS = ("method", "section_size", "effort", "seed")


def is_linear_function(operation: Any) -> bool:
    return exact_class(operation) is LinearFunction and is_genuine(operation)


def linear_function_gates(operation: Any, context: Context) -> Network | None:
    """Return CX gates for a ``LinearFunction``, or ``None`` for any other operation."""
    if not is_linear_function(operation):
        return None
    return _best_with_origin(
        synthesize_matrix(_checked_matrix(operation), context), operation, context
    )


def synthesize_for_plugin(
    operation: Any, coupling_map: Any, qubits: Iterable[int] | None, options: Mapping[str, Any]
) -> QuantumCircuit:
    """Return the circuit of a ``LinearFunction`` that sits on the device's ``qubits``, if known."""
    chosen = {name: options[name] for name in _PLUGIN_OPTIONS if name in options}
    method = chosen.get("method", "auto") if chosen.get("section_size") is None else "pmh"
    edges = None
    if coupling_map is not None and qubits is not None and method in COUPLED_METHODS:
        index = {qubit: line for line, qubit in enumerate(qubits)}
        edges = [(index[a], index[b]) for a, b in coupling_map if a in index and b in index]
        if len(components(adjacency(edges, len(index)))) > 1:
            edges = None  # left to routing
    network = checked_synthesis(operation, coupling_map=edges, **chosen)
    if method == "auto" and edges is None:
        network = _best_with_origin(
            network, operation, Context.of(Options(effort=chosen.get("effort", 2)))
        )
    return emit(network)


def _best_with_origin(network: Network, operation: Any, context: Context) -> Network:
    """The circuit that a ``LinearFunction`` was made from may be shorter than any we find.

    The gate holds it by reference, so it may have changed since.
    """
    if not isinstance(operation.original_circuit, QuantumCircuit):
        return network
    origin = collect(operation.original_circuit).with_phase(0)
    if origin.num_lines != network.num_lines or len(origin) > 2 * len(network):
        return network
    if not is_linear(origin, swaps=True).all():
        return network
    action = affine_action(origin)
    if action.offset or not np.array_equal(action.matrix, operation.linear):
        return network
    return min(network, resynthesize_linear(origin, context), key=context.prices.of)


def checked_synthesis(
    matrix: Any,
    method: str = "auto",
    section_size: Any = None,
    coupling_map: Any = None,
    effort: int = 2,
    seed: int = 0,
) -> Network:
    """Check the arguments of ``synthesize_linear``, and return its network."""
    options, square = checked_options(effort=effort, seed=seed), _checked_matrix(matrix)
    checked_choice("method", method, METHODS)
    sections = None
    if section_size is not None:
        if method not in ("auto", "pmh"):
            raise InputError(f"section_size belongs to method 'pmh', not {method!r}")
        sizes = list(section_size) if np.iterable(section_size) else [section_size]
        sections = [checked_integer("section_size", size, 1) for size in sizes or [section_size]]
        method = "pmh"
    if coupling_map is not None and method not in COUPLED_METHODS:
        raise InputError(
            f"method {method!r} cannot keep to a coupling_map; "
            f"choose from {', '.join(COUPLED_METHODS)}"
        )
    edges = None if coupling_map is None else checked_edges(coupling_map)
    if edges is not None and (highest := max(map(max, edges), default=-1)) >= len(square):
        raise InputError(
            f"coupling_map has qubit {highest}, but the matrix has only {len(square)} rows; "
            "pad the matrix with the identity, or use CouplingMap.reduce"
        )

    def search(context: Context) -> Candidate[Network]:
        return Candidate(synthesize_matrix(square, context, method, sections, edges))

    return over_efforts(search, Context.of(options), lower_efforts=method == "auto").result


def checked_edges(coupling_map: Any) -> list[tuple[int, int]]:
    """Return the edges of a ``CouplingMap``, or of a list of pairs."""
    try:
        pairs = coupling_map.get_edges() if isinstance(coupling_map, CouplingMap) else coupling_map
        edges = [(first, second) for first, second in pairs]
    except (TypeError, ValueError):
        raise InputError(
            f"coupling_map must be a CouplingMap or a list of pairs, not {coupling_map!r}"
        ) from None
    name = "each qubit of coupling_map"
    return [
        (checked_integer(name, first), checked_integer(name, second)) for first, second in edges
    ]


def _checked_matrix(matrix: Any) -> Array:
    try:
        array = np.asarray(matrix.linear if isinstance(matrix, LinearFunction) else matrix)
    except ValueError:
        raise InputError("matrix is not square: its rows differ in length") from None
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(f"matrix is not square: its shape is {array.shape}")
    if (wrong := np.argwhere((array != 0) & (array != 1))).size:
        row, column = wrong[0].tolist()
        raise InputError(
            f"matrix is not binary: entry ({row}, {column}) is {array.tolist()[row][column]!r}"
        )
    return (array == 1).astype(np.uint8)
