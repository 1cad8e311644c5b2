"""``optimize``: a circuit in, a cheaper one out, with a record of what that assumed."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Qubit

from ..core.errors import InputError
from ..core.functions.base import functions_in
from ..core.goal import Goal, goal_of
from ..core.network import Network
from ..core.options import checked_options
from ..core.runtime.trail import recording
from ..core.user_costs import Cost
from ..search import pipeline
from ..search.context import Context
from ..search.portfolio import Candidate
from ..transpiler.convert.assumptions import clean_indices, describe, with_marks
from ..transpiler.convert.collect import Collector
from ..transpiler.convert.template_circuits import checked_templates
from ..transpiler.convert.walk import Walk
from ..transpiler.files.layouts import with_whole_layout
from ..transpiler.recognisers import recognise
from ..transpiler.report.listening import announce, is_heard
from .costs import cost_under


def optimize(
    circuit: QuantumCircuit,
    *,
    cost: Cost = "cx",
    effort: int = 2,
    helper_lines: int | str = 0,
    clean_qubits: Iterable[int | Qubit] = (),
    negative_controls: bool = True,
    allow: Iterable[str] = (),
    seed: int = 0,
    time_limit: float | None = None,
    executor: Any = None,
    verify: bool = False,
    templates: Iterable[QuantumCircuit] | None = None,
    fredkin_gates: bool = False,
) -> QuantumCircuit:
    """Return an equivalent circuit that costs no more than ``circuit``, which is not changed.

    Args:
        cost: What to lower: ``"cx"``, ``"depth"``, ``"t"`` or ``"t_depth"``, which give CX and
            one-qubit gates; ``"toffoli"``, which gives X, CX and CCX; ``"gates"``, ``"quantum"``,
            ``"quantum_peres"`` or ``"transistor"``, which give Toffoli gates of any width; or
            ``"ncv"``. A function ``(controls, free_lines) -> int`` prices Toffoli gates of any
            width in your own way.
        effort: From 0 to 3.
        helper_lines: How many qubits may be added after the circuit's own, or ``"auto"`` for
            as many as still pay. They must start at zero, and end there.
        clean_qubits: Qubits, or their indices, that start at zero and may be borrowed.
        negative_controls: Whether new gates may have negative controls.
        allow: Ways in which the function may change: ``"constants"`` and ``"garbage"`` use the
            marks of a loaded file, ``"output_permutation"`` leaves outputs on other qubits,
            and ``"dirty_helpers"`` leaves added qubits unrestored. For a whole program,
            ``"zero_state"`` keeps only the final state from all zeros, ``"measured_only"`` only
            the distribution of the classical bits, and ``"cross_barriers"`` rewrites across
            barriers. ``"measured_uncomputation"`` erases temporary ANDs by measurement, into a
            new register, if ``cost`` counts T or Toffoli gates. The result's
            ``metadata["revopt"]`` records each.
        time_limit: Seconds after which to return the best circuit so far.
        executor: A ``concurrent.futures.Executor`` or a Dask client, for independent work.
        verify: Prove that the result keeps what these arguments promise. It is the same circuit.
        templates: Identity circuits to match beside the built-in ones, on any qubits and under
            any further controls.
        fredkin_gates: Whether new gates may be Fredkin and SWAP gates. It needs a ``cost`` that
            gives Toffoli gates of any width.

    Raises:
        InputError: If an argument is bad, if garbage is allowed and its marks contradict the
            output labels, or if ``cost`` has no exact circuit without a helper line.
        RevoptError: With ``verify``, if a step is not proved. The message names the step.

    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccx(0, 1, 2), circuit.cx(0, 2), circuit.ccx(0, 1, 2)
    >>> dict(optimize(circuit, cost="gates").count_ops())
    {'cx': 1}
    """
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"optimize takes a QuantumCircuit, not {type(circuit).__name__}")
    clean = clean_indices(circuit, clean_qubits)
    options = checked_options(
        cost=cost,
        effort=effort,
        helper_lines=helper_lines,
        clean_lines=clean,
        negative_controls=negative_controls,
        allow=allow,
        seed=seed,
        time_limit=time_limit,
        executor=executor,
    )
    if fredkin_gates and not goal_of(options.cost).gate_set.has_wide_gates:
        raise InputError(
            f"a result under cost {cost!r} holds no Fredkin gate; with fredkin_gates=True, "
            "use a cost such as 'gates', 'quantum' or 'transistor'"
        )
    library = () if templates is None else checked_templates(templates)
    options = replace(options, templates=library, fredkin_gates=bool(fredkin_gates))
    options = with_marks(options, circuit)
    # Gates that pass through must not be shared: binding parameters in place changes them.
    with recording(verify) as notes:
        result, ends = _optimized(circuit.copy(), Context.of(options))
    if verify:
        from .proofs import prove_optimized

        prove_optimized(circuit, result, ends, options, notes)
    describe(result, circuit, options, clean, ends)
    return with_whole_layout(result)


def _optimized(circuit: QuantumCircuit, context: Context) -> tuple[QuantumCircuit, list[int]]:
    lowers = context.gate_set.is_lowered
    collector = Collector(lowers, unroll=lowers, recognise=recognise, builds_in=context.gate_set)
    walk = Walk(collector, _search)
    result = walk.rewritten(circuit, context)
    was_rebuilt = any(functions_in(visit.before) for visit in walk.visits)
    if was_rebuilt and not lowers and _costs_more(result, circuit, context.goal):
        walk = Walk(Collector(), _search)
        result = walk.rewritten(circuit, context)
    if is_heard():
        from ..transpiler.report.findings import findings_of

        steps = [step for visit in walk.visits for step in visit.found.steps]
        may_add = bool(context.options.helper_lines)
        announce(findings_of(circuit, context, steps, {}, may_add_qubits=may_add))
    return result, walk.ends


def _search(network: Network, context: Context, is_body: bool) -> Candidate[Network]:
    found = pipeline.run(network, context)
    pipeline.require_exact(network, found.result, context)
    return found


def _costs_more(result: QuantumCircuit, original: QuantumCircuit, goal: Goal) -> bool:
    """A gate's own definition can be cheaper than the Toffoli gates built from its function."""
    try:
        return cost_under(result, goal) > cost_under(original, goal)
    except InputError:  # some gate has no price
        return False
