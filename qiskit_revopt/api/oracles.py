"""``synthesize_oracle``: from a Python function or a netlist to a circuit."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import AncillaRegister, QuantumRegister

from ..core.errors import InputError
from ..core.gf2.graph import FALSE
from ..core.gf2.netlist import Netlist
from ..core.network import Network
from ..core.options import MEASURED_UNCOMPUTATION, Options, checked_integer, checked_options
from ..core.runtime.memory import collector_paused
from ..core.runtime.trail import Made, noted, recording
from ..formats.netlists import read_netlist
from ..formats.tracing.reading import trace
from ..search.context import Context
from ..search.oracles.choice import oracle_network
from ..synthesis.words.word import MAX_BITS
from ..transpiler.convert import metadata
from ..transpiler.convert.emit import emit


def synthesize_oracle(
    source: Callable[..., Any] | str | os.PathLike[str] | Netlist,
    *,
    inputs: Mapping[str, int] | None = None,
    num_outputs: int | None = None,
    phase: bool = False,
    cost: str = "toffoli",
    helper_lines: int | str = "auto",
    effort: int = 2,
    allow: Iterable[str] = (),
    seed: int = 0,
    verify: bool = False,
) -> QuantumCircuit:
    """Return a circuit that takes ``|x>|y>|0>`` to ``|x>|y ^ f(x)>|0>``, with exact phase.

    Its registers are the inputs in order, then ``out``, then ``work``. Bit 0 comes first.

    Args:
        source: A Python function of unsigned integers, or the path of a netlist.
        inputs: For a function, the name and the width of each argument.
        num_outputs: The value is taken modulo ``2**num_outputs``. By default ``out`` has the
            width that the value can reach, and a negative value is an error.
        phase: Flip the sign where the value is not zero, and have no ``out``.
        cost: As for ``optimize``. The default gives ``x``, ``cx`` and ``ccx`` gates.
        helper_lines: The most qubits in ``work``, or ``"auto"`` for as many as still pay.
        effort: From 0 to 3.
        allow: ``"measured_uncomputation"`` erases work qubits by measurement, if ``cost`` counts
            T or Toffoli gates. ``"dirty_helpers"`` leaves them unrestored.
        verify: Prove that the circuit computes the graph that was traced or read.

    Raises:
        InputError: If an argument or the file is bad, if the function raises on some input or
            uses what has no circuit, or if ``helper_lines`` is too few.
        RevoptError: With ``verify``, if a step is not proved. The message names the step.

    >>> oracle = synthesize_oracle(lambda a, b: a < b, inputs={"a": 8, "b": 8})
    >>> [(register.name, register.size) for register in oracle.qregs]
    [('a', 8), ('b', 8), ('out', 1), ('work', 1)]
    """
    options = checked_options(
        cost=cost, effort=effort, helper_lines=helper_lines, allow=allow, seed=seed
    )
    if num_outputs is not None:
        num_outputs = checked_integer("num_outputs", num_outputs, 1, MAX_BITS)
    with collector_paused(), recording(verify) as notes:
        netlist = _netlist(source, inputs, num_outputs, phase)
        network = oracle_network(netlist, bool(phase), Context.of(options))
        circuit = _circuit(network, netlist, phase, options)
    if verify:
        from .proofs import prove_oracle

        prove_oracle(netlist, bool(phase), circuit, options, notes)
    return circuit


def _netlist(source: Any, inputs: Any, num_outputs: int | None, phase: bool) -> Netlist:
    if callable(source):
        return trace(source, inputs, num_outputs, as_truth=phase)
    if not isinstance(source, str | os.PathLike | Netlist):
        raise InputError(
            f"synthesize_oracle takes a function or a path, not {type(source).__name__}; "
            "for a table, use FunctionOracle"
        )
    if inputs is not None:
        raise InputError("a netlist names its own inputs; leave out inputs")
    netlist = source if isinstance(source, Netlist) else read_netlist(source)
    return with_outputs(netlist, num_outputs, phase)


def with_outputs(netlist: Netlist, num_outputs: int | None, phase: bool) -> Netlist:
    """Return a file's netlist with its outputs cut or padded, and for a phase with their OR."""
    outputs = (*netlist.outputs, *[FALSE] * (num_outputs or 0))[: num_outputs or None]
    if phase:
        outputs = (netlist.graph.all_of(bit ^ 1 for bit in outputs) ^ 1,)
    return replace(netlist, outputs=outputs)


def _circuit(network: Network, netlist: Netlist, phase: bool, options: Options) -> QuantumCircuit:
    blank = QuantumCircuit(name="oracle")

    def add(kind: Any, name: str, size: int) -> None:
        while any(register.name == name for register in blank.qregs):
            name += "_"
        if size:
            blank.add_register(kind(size, name))

    for name, width in (*netlist.inputs, ("out", 0 if phase else len(netlist.outputs))):
        add(QuantumRegister, name, width)
    work = list(range(blank.num_qubits, network.num_lines))
    add(AncillaRegister, "work", len(work))
    circuit = noted(Made, emit(network, blank), (blank, None, network), "building the oracle")
    metadata.update(circuit, helper_lines=work)
    used = {
        "dirty_helpers": bool(work) and "dirty_helpers" in options.allow,
        MEASURED_UNCOMPUTATION: bool(circuit.num_clbits),
    }
    metadata.record(circuit, **{name: True for name, is_used in used.items() if is_used})
    return circuit
