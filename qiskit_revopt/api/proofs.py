"""``verify=True``: proves a result from the steps that led to it, or raises an error."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate

from ..core.errors import ProofError
from ..core.network import Network
from ..core.options import Options
from ..core.runtime.trail import Note
from ..transpiler.checker_input.free_angles import at_all_points, at_one_point, free_rotations
from ..transpiler.proofs.history import History
from ..transpiler.proofs.reading import StepReader
from ..transpiler.qiskit_private import without_layout
from ..verification.equivalence import check_networks
from ..verification.steps.replay import Failure, Replay, Step
from ..verification.steps.wires import FIRST_BIT, Constants
from ..verification.verdict import Verdict
from .verification import compare_circuits


@dataclass(frozen=True)
class Promise:
    """What a result keeps. Its added qubits start at zero, and end there unless ``dirty_helpers``.

    Attributes:
        constants: The inputs that are known, by qubit.
        garbage: The outputs that do not count.
    """

    constants: Mapping[int, int] = field(default_factory=dict)
    garbage: Collection[int] = ()
    allow: Collection[str] = ()


class Proof:
    """The proof that a call's result keeps ``promise`` about the circuit ``original``."""

    def __init__(self, original: QuantumCircuit, promise: Promise, notes: Sequence[Note]) -> None:
        self._promise, self._width = promise, original.num_qubits
        self._reader = StepReader(original.num_qubits, self._same_body)
        self.history = History(notes, self._reader)
        self._exact = Replay(_check)
        zeros = range(original.num_qubits * ("zero_state" in promise.allow))
        self._constants = Constants(self._width, dict.fromkeys(zeros, 0) | dict(promise.constants))
        self._first = self.step(
            "", original if original.layout is None else without_layout(original)
        )
        self._first.network  # noqa: B018 (its operations are the first of their kinds)

    def step(self, name: str, circuit: QuantumCircuit) -> Step:
        """Return the waypoint of a circuit, with its layout undone."""
        read = partial(self._reader.circuit, circuit, use_layout=True)
        return Step(name, read, origin=lambda: circuit)

    def require(self, steps: Iterable[Step], name: str, result: QuantumCircuit) -> None:
        """Raise a ``ProofError`` unless ``result``, which the step ``name`` left, is proved."""
        replay = Replay(_check, self._is_garbage, self._relate)
        chain = [self._first, *steps, self.step(name, result)]
        if (failure := replay.failure(chain, self._constants)) is not None:
            raise ProofError(_message(failure))

    def _is_garbage(self, wire: int) -> bool:
        is_dirty = "dirty_helpers" in self._promise.allow and self._width <= wire < FIRST_BIT
        return is_dirty or wire in self._promise.garbage

    def _same_body(self, a: QuantumCircuit, b: QuantumCircuit) -> bool:
        if a is b or a.num_qubits != b.num_qubits:
            return a is b
        first, last = (Step("", partial(self._reader.circuit, each)) for each in (a, b))
        chain = [first, *self.history.steps_to(b), last]
        return self._exact.failure(chain, Constants(a.num_qubits)) is None

    def _relate(self, *steps: Step) -> Verdict | None:
        """Compare two waypoints as circuits, each of which must first be shown to equal its own."""
        if not all(step.origin for step in steps):
            return None
        try:
            a, b = circuits = [step.origin() for step in steps]
        except (TypeError, ValueError):  # a network with functions or marks has no circuit
            return None
        for step, circuit in zip(steps, circuits, strict=True):
            if self._exact.failure([step, self.step("", circuit)], self._constants):
                return None
        wires = range(max(a.num_qubits, b.num_qubits))
        return compare_circuits(
            a,
            b,
            constant_lines=self._constants.among(wires).items(),
            garbage_lines=filter(self._is_garbage, wires),
            allow=self._promise.allow,
        )


def prove_optimized(
    original: QuantumCircuit,
    result: QuantumCircuit,
    ends: Sequence[int],
    options: Options,
    notes: Sequence[Note],
) -> None:
    """Prove the result of a search under ``options``, whose output ``i`` is on ``ends[i]``."""
    constants = dict.fromkeys(options.clean_lines, 0) | dict(options.constant_lines)
    proof = Proof(original, Promise(constants, options.garbage_lines, options.allow), notes)
    whole = result if result.layout is None else without_layout(result)
    if list(ends) != sorted(ends) and "output_permutation" in options.allow:
        whole = whole.compose(PermutationGate(ends), whole.qubits)
    proof.require(proof.history.steps_to(result), "writing the circuit", whole)


def _check(a: Network, b: Network, fixed: dict[int, int], garbage: list[int]) -> Verdict:
    check = partial(check_networks, constant_lines=fixed.items(), garbage_lines=garbage)
    if not free_rotations(a) and not free_rotations(b):
        return check(a, b)
    first, second = at_one_point(a), at_one_point(b)
    if first is not None and second is not None and not (verdict := check(first, second)):
        return verdict
    return check(*at_all_points([a, b])) or Verdict("unknown", "sampled parameters")


def _message(failure: Failure) -> str:
    names = " or ".join(map(repr, failure.names)) or "that came first"
    if failure.verdict.status == "different":
        return f"the step {names} changed what the circuit does, so there is no result"
    return (
        f"the step {names} could not be proved ({failure.verdict.method}), so there is no result; "
        "without verify=True the call returns it unproved"
    )
