"""``simulate``, ``truth_table`` and ``check_equivalence``."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from numbers import Integral
from typing import Any, overload

from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, Barrier, Gate, Qubit

from ..core.errors import InputError, LimitError
from ..core.network import Array, Network
from ..core.options import (
    MEASURED_UNCOMPUTATION,
    PROGRAM_ALLOWANCES,
    checked_allowances,
    checked_integer,
)
from ..transpiler.checker_input.circuits import Meaning, Reader, count_inputs
from ..transpiler.checker_input.erasures import Erasures, Replacements
from ..transpiler.checker_input.free_angles import at_all_points, at_one_point, free_rotations
from ..transpiler.checker_input.unrolling import has_measurement
from ..verification import simulation
from ..verification.equivalence import check_networks
from ..verification.measured_order import check_in_measured_order, outcomes_moved
from ..verification.verdict import Verdict, first_decided
from .program_checks import NARROW, check_programs

_ALLOWANCES = (*PROGRAM_ALLOWANCES, MEASURED_UNCOMPUTATION)
# With more outcomes than this, no state vector holds them all.
_MAX_FOLLOWED_OUTCOMES = 24


@overload
def simulate(circuit: QuantumCircuit, inputs: int) -> int: ...
@overload
def simulate(circuit: QuantumCircuit, inputs: Iterable[int]) -> list[int]: ...
def simulate(circuit: QuantumCircuit, inputs: Any) -> int | list[int]:
    """Return the basis state that ``circuit`` makes of an input, or a list of them for many.

    Bit ``i`` is qubit ``i``, at any width. A transpiled circuit's layout is applied. The
    circuit may hold gates that are not classical, as a lowered one does, so long as each
    input ends as one basis state. That state's phase is not reported. Qubits may be erased
    by measurement, if no outcome changes that state.

    Raises:
        RevoptError: If an input is out of range or ends in a superposition, or the circuit
            has a reset, a free parameter or any other measurement. The message names the gate.

    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccx(0, 1, 2)
    >>> simulate(circuit, 0b011), simulate(circuit, [0, 7])
    (7, [0, 3])
    """
    _require_circuit("circuit", circuit)
    is_many = isinstance(inputs, Iterable) and getattr(inputs, "ndim", 1) > 0
    if isinstance(inputs, str | bytes) or not (is_many or isinstance(inputs, Integral)):
        raise InputError(f"inputs must be an integer or a list of integers, not {inputs!r}")
    largest = (1 << count_inputs(circuit)) - 1
    states = [checked_integer("inputs", x, 0, largest) for x in (inputs if is_many else [inputs])]
    meaning = _read(circuit, with_erasures=True)
    with _naming_gates(circuit, meaning):
        outputs = simulation.simulate(meaning.network, states)
    outputs = [state & (1 << circuit.num_qubits) - 1 for state in outputs]
    return outputs if is_many else outputs[0]


def truth_table(circuit: QuantumCircuit) -> Array:
    """Return the output for every input, as an ``int64`` array. Takes up to 26 qubits.

    A transpiled circuit's layout is applied, and a device's ancillas are left out.

    Raises:
        RevoptError: If the circuit is not a permutation times a global phase. The message
            names the gate.

    >>> circuit = QuantumCircuit(2)
    >>> _ = circuit.cx(0, 1)
    >>> truth_table(circuit).tolist()
    [0, 3, 2, 1]
    """
    _require_circuit("circuit", circuit)
    simulation.check_table_width(num_inputs := count_inputs(circuit))
    meaning = _read(circuit)
    with _naming_gates(circuit, meaning):
        return simulation.truth_table(meaning.network, num_inputs)


def check_equivalence(
    a: QuantumCircuit,
    b: QuantumCircuit,
    *,
    clean_qubits: Iterable[int | Qubit] = (),
    allow: Iterable[str] = (),
) -> Verdict:
    """Prove that two circuits do the same, global phase included, or find where they differ.

    The layout of a transpiled circuit is applied. Qubits that only the wider circuit has
    start at zero and must end at zero. A qubit that ends in a measurement is known by its
    classical bit, so a SWAP may be folded into the final measurements.

    Args:
        clean_qubits: Compare only on states where these qubits of ``a`` start at zero.
        allow: With ``"zero_state"``, compare only the final state from all zeros. With
            ``"measured_only"``, compare only the distribution of the classical bits, if there is
            a measurement. ``"cross_barriers"`` changes nothing, since barriers never count.
            With ``"measured_uncomputation"``, ignore the classical bits that only one circuit
            has: each of their values must leave the same state, up to a global phase.

    Returns:
        A verdict with ``status``, ``method`` and ``counterexample``. The status is
        ``"equivalent"`` (proved, and the only truthy one), ``"different"``, or ``"unknown"``
        if the budget ran out or inputs were only sampled; ``tried`` then lists the methods.

    >>> a, b = QuantumCircuit(3), QuantumCircuit(3)
    >>> _ = a.ccx(0, 1, 2), b.rccx(0, 1, 2)
    >>> bool(check_equivalence(a, a.decompose())), check_equivalence(a, b).status
    (True, 'different')
    >>> check_equivalence(a, b, allow=["zero_state"]).status
    'equivalent'
    """
    _require_circuit("a", a)
    _require_circuit("b", b)
    if not isinstance(clean_qubits, Iterable):
        raise InputError(f"clean_qubits must be a list of qubits, not {clean_qubits!r}")
    last = max(a.num_qubits, b.num_qubits) - 1
    lines = [
        a.find_bit(qubit).index
        if isinstance(qubit, Qubit) and qubit in a.qubits
        else checked_integer("each of clean_qubits", qubit, 0, last)
        for qubit in clean_qubits
    ]
    allowed = checked_allowances(allow, _ALLOWANCES, "check_equivalence")
    return compare_circuits(a, b, clean_lines=lines, allow=allowed)


def compare_circuits(
    a: QuantumCircuit,
    b: QuantumCircuit,
    *,
    clean_lines: Iterable[int] = (),
    constant_lines: Iterable[tuple[int, int]] = (),
    garbage_lines: Iterable[int] = (),
    allow: Collection[str] = (),
) -> Verdict:
    """Compare two circuits, with the options of ``check_networks`` and a program's allowances."""
    narrower, wider = sorted([a.num_qubits, b.num_qubits])
    clean = [*clean_lines, *range(0 if "zero_state" in allow else narrower, wider)]
    constants, garbage = list(constant_lines), list(garbage_lines)
    marks = {"constant_lines": constants, "garbage_lines": garbage}
    seen_bits = min(a.num_clbits, b.num_clbits) if MEASURED_UNCOMPUTATION in allow else None

    def as_unitaries() -> Verdict:
        return _compare(_networks(a, b), narrower, check_in_measured_order, clean, **marks)

    def as_programs(sees_qubits: bool, bits_start_at_zero: bool = True) -> Verdict:
        verdict = check_programs(
            [(a, not _was_input(a, b)), (b, True)],
            dict.fromkeys(clean, 0) | dict(constants),
            sees_qubits=sees_qubits,
            bits_start_at_zero=bits_start_at_zero or seen_bits == 0,
            seen_bits=seen_bits,
        )
        if verdict.status == "different" and sees_qubits and outcomes_moved(*_networks(a, b)):
            # SWAP gates at the end may remove a difference in the qubits, but none in the bits.
            verdict = as_programs(False, bits_start_at_zero)
            return Verdict("unknown", "unmeasured qubits") if verdict else verdict
        return verdict

    with _refusing_deep_nesting():
        owners = [c for c in (a, b) if seen_bits in (None, c.num_clbits)]
        only_bits = "measured_only" in allow and any(map(has_measurement, owners))
        hides_bits = len(owners) == 1 and has_measurement(b if owners[0] is a else a)
        may_share = not garbage and not only_bits  # the bits' odds are quicker to compare
        networks, records = _with_records(a, b, seen_bits if hides_bits else None, may_share)
        if records:
            verdict = _compare(
                networks, narrower, check_in_measured_order, clean, record_lines=records, **marks
            )
            is_last = hides_bits and len(records) > _MAX_FOLLOWED_OUTCOMES
            if verdict or (not only_bits and (verdict.status == "different" or is_last)):
                return verdict
        if hides_bits and not only_bits:
            if not records and (verdict := as_unitaries()):  # the further bits are idle
                return verdict
            return Verdict("unknown", "outcomes") if garbage else as_programs(True, False)
        if only_bits:
            verdict = as_programs(sees_qubits=False)
            return verdict if verdict.status != "unknown" else as_unitaries() or verdict
        if garbage:
            return as_unitaries()
        if "zero_state" in allow:
            return first_decided(lambda: as_programs(sees_qubits=True), as_unitaries)
        if wider <= NARROW and (a.has_control_flow_op() or b.has_control_flow_op()):
            return first_decided(lambda: as_programs(True, bits_start_at_zero=False), as_unitaries)
        verdict = as_unitaries()
        if verdict.status != "unknown" or (_is_unitary_and_bound(a) and _is_unitary_and_bound(b)):
            return verdict
        return first_decided(lambda: verdict, lambda: as_programs(True, bits_start_at_zero=False))


def _is_unitary_and_bound(circuit: QuantumCircuit) -> bool:
    return not (circuit.num_clbits or circuit.num_parameters) and all(
        each.is_standard_gate() or isinstance(each.operation, Gate | AnnotatedOperation | Barrier)
        for each in circuit.data
    )


def _same_body(a: QuantumCircuit, b: QuantumCircuit) -> bool:
    """A body's qubits are used again after it, so their order counts even if they are measured."""
    return bool(_compare(_networks(a, b), min(a.num_qubits, b.num_qubits), check_networks, ()))


def _compare(
    networks: list[Network],
    num_inputs: int,
    check: Callable[..., Verdict],
    clean_lines: Iterable[int],
    **marks: Any,
) -> Verdict:
    first, second = networks
    marks["clean_lines"] = [*clean_lines, *range(num_inputs, first.num_lines)]
    if not free_rotations(first) and not free_rotations(second):
        return check(first, second, **marks)
    bound_first, bound_second = at_one_point(first), at_one_point(second)
    verdict = Verdict("unknown", "parameters")
    if bound_first is not None and bound_second is not None:
        verdict = check(bound_first, bound_second, **marks)
        if not verdict:
            return verdict
        verdict = replace(verdict, status="unknown", method="sampled parameters")
    return check(*at_all_points([first, second]), **marks) or verdict


def _with_records(
    a: QuantumCircuit, b: QuantumCircuit, seen_bits: int | None, may_share: bool
) -> tuple[list[Network], range]:
    """Return the networks with a line for each outcome that is not seen, and those lines.

    Args:
        may_share: So too for bits that erase in both circuits, which a proof shows to be fair.
    """
    if seen_bits is None and not (
        may_share and a.has_control_flow_op() and b.has_control_flow_op()
    ):
        return [], range(0)
    first, second, wider = Erasures(a), Erasures(b), max(a.num_qubits, b.num_qubits)
    shared = first.erasing & second.erasing if may_share else set()
    unseen = range(0) if seen_bits is None else range(seen_bits, max(a.num_clbits, b.num_clbits))
    in_a, lines = first.replacements(shared | first.bits.intersection(unseen), wider)
    in_b, lines = second.replacements(shared | second.bits.intersection(unseen), lines.stop)
    records = range(wider, lines.stop)
    return _networks(a, b, (in_a, in_b), len(records)) if records else [], records


def _networks(
    a: QuantumCircuit,
    b: QuantumCircuit,
    replaced: Sequence[Replacements | None] = (None, None),
    num_records: int = 0,
) -> list[Network]:
    """Return what two circuits mean, on equally many lines."""
    reader = Reader(min(a.num_qubits, b.num_qubits), _same_body)
    width = max(a.num_qubits, b.num_qubits) + num_records
    prepared = [
        reader.prepare(a, width, use_layout=not _was_input(a, b), replaced=replaced[0]),
        reader.prepare(b, width, replaced=replaced[1]),
    ]
    sides = [expand().network for expand in prepared]
    width = max(network.num_lines for network in sides)
    return [network.widened(width - network.num_lines) for network in sides]


def _was_input(a: QuantumCircuit, b: QuantumCircuit) -> bool:
    """Whether ``a``, itself transpiled, was transpiled again to give ``b``."""
    if a.layout is None or b.layout is None:
        return False
    own = set(a.qubits)
    return own <= set(b.layout.input_qubit_mapping) and own != set(a.layout.input_qubit_mapping)


def _require_circuit(name: str, value: object) -> None:
    if not isinstance(value, QuantumCircuit):
        raise InputError(f"{name} must be a QuantumCircuit, not {type(value).__name__}")


def _read(circuit: QuantumCircuit, *, with_erasures: bool = False) -> Meaning:
    with _refusing_deep_nesting():
        replaced, width = None, circuit.num_qubits
        if with_erasures:
            erasures = Erasures(circuit)
            replaced, records = erasures.replacements(erasures.erasing, width)
            width = records.stop
        return Reader(circuit.num_qubits, _same_body).prepare(circuit, width, replaced=replaced)()


@contextmanager
def _refusing_deep_nesting() -> Iterator[None]:
    try:
        yield
    except RecursionError:  # control flow or a formula; definitions have their own limit
        raise LimitError("the circuit is nested too deeply for Python's stack") from None


@contextmanager
def _naming_gates(circuit: QuantumCircuit, meaning: Meaning) -> Iterator[None]:
    """Blame the user's own gate, not a part of its definition."""
    try:
        yield
    except simulation.NotClassicalError as error:
        if error.position >= len(meaning.origins):
            raise
        name = circuit.data[meaning.origins[error.position]].name
        raise simulation.NotClassicalError(name, error.position, error.reason) from None
