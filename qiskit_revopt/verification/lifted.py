"""Runs a network with gates that are not classical, by lifting it back to its logic."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..core.errors import LimitError
from ..core.gates import OPAQUE, PHASE, SWAP, TURN, Gate
from ..core.gf2.graph import TRUE
from ..core.network import Array, Network
from .classical.bit_parallel import all_states, to_states, to_words
from .deferred_measurement import non_unitary, with_matrices
from .numeric.blocks import Program, fused, target_matrix
from .numeric.dense import MAX_LINES, DenseCircuit, basis_columns
from .numeric.rounding import TOLERANCE
from .numeric.sampling import DENSE_BUDGET, output_of, sample_states
from .path_sums.evaluation import Evaluator
from .path_sums.lifting import lift
from .path_sums.symbolic import reduced
from .simulation import NotClassicalError, table_of

_MAX_SPARSE_STEPS = 500_000
_KIND_NAMES = ("x", "swap", "sx", "sxdg", "phase", "h")


class Lifted:
    """A network with gates that are not classical.

    Attributes:
        evaluator: Gives its outputs, if its path sum has no variable left.
    """

    def __init__(self, network: Network, fixed: dict[int, int]) -> None:
        self.network, self.fixed = network, fixed
        unitary = with_matrices(network)
        for position in non_unitary(unitary)[:1]:
            same = [o is unitary.opaques[unitary.args[position]] for o in network.opaques]
            found = (network.kinds == OPAQUE) & (network.args == same.index(True))
            raise self._blame(int(found.argmax()), "has no fixed unitary")
        self.program: Program = fused(unitary)
        self.evaluator = None
        try:
            total = reduced(lift(self.program, fixed))
        except LimitError:
            return
        if not total.variables and total.drift <= TOLERANCE:
            self.evaluator = Evaluator(total.graph, total.inputs, total.outputs, {})
            at_zero = Evaluator(total.graph, total.inputs, [], total.terms)
            start = int(at_zero.outputs_and_angles(to_words([0], network.num_lines))[1][0])
            terms = total.terms | {TRUE: (total.terms.get(TRUE, 0) - start) % TURN}
            self._phases = Evaluator(
                total.graph, total.inputs, [], {k: a for k, a in terms.items() if a}
            )

    def table(self, count: int) -> Array:
        width, evaluator = self.network.num_lines, self.evaluator
        if evaluator is not None:
            if self._phases.first_nonzero(all_states(width, range(count))) is not None:
                raise self._phase_error()
            return table_of(evaluator.outputs, width, count)
        self.one_by_one(list(sample_states(width, self.fixed, len(self.program.steps))))
        outputs, factors = self.one_by_one(range(1 << count))
        if abs(np.array(factors) - factors[0]).max() > TOLERANCE:
            raise self._phase_error()
        return table_of(
            lambda words: to_words([outputs[s] for s in to_states(words)], width), width, count
        )

    def one_by_one(self, inputs: Sequence[int]) -> tuple[list[int], list[complex]]:
        """Return the output and its phase factor for each input."""
        outputs, factors = [], []
        for state, amplitudes in zip(inputs, self._outputs(inputs), strict=True):
            if amplitudes is None:
                raise self._superposition_error(-1, f"may leave input {state} in a superposition")
            found = [out for out, amplitude in amplitudes.items() if abs(amplitude) > TOLERANCE]
            if len(found) > 1:
                reason = f"leaves input {state} in a superposition"
                raise self._superposition_error(found[0] ^ found[1], reason)
            outputs.append(found[0])
            factors.append(amplitudes[found[0]])
        return outputs, factors

    def _outputs(self, inputs: Sequence[int]) -> Iterable[dict[int, complex] | None]:
        if self.program.num_lines <= MAX_LINES - 6:
            circuit = DenseCircuit(self.program)
            if circuit.work * len(inputs) <= DENSE_BUDGET:
                for _, columns in basis_columns(np.array(inputs, dtype=np.int64), circuit.size):
                    for column in circuit.applied(columns).T:
                        rows = np.flatnonzero(abs(column) > TOLERANCE)[:2].tolist()
                        yield {row: column[row] for row in rows}
                return
        steps = len(self.program.steps) + self.program.num_lines
        for done, state in enumerate(inputs):
            if done and steps * len(inputs) > _MAX_SPARSE_STEPS:
                raise LimitError(
                    "the circuit's logic could not be recovered from its non-classical gates, "
                    f"and {len(inputs)} inputs are too many to run one by one"
                )
            yield output_of(self.program, state)

    def _superposition_error(self, lines: int, reason: str) -> NotClassicalError:
        """Blame the last gate that can mix states on one of ``lines``, a mask."""
        suspects = [
            (any(lines >> line & 1 for line in gate.targets), position)
            for position, gate in enumerate(self.network)
            if gate.kind > SWAP and _mixes(gate)
        ]
        return self._blame(max(suspects, default=(0, 0))[1], reason)

    def _phase_error(self) -> NotClassicalError:
        suspects = [
            (not _mixes(gate), position)
            for position, gate in enumerate(self.network)
            if gate.kind > SWAP and not (gate.opaque and gate.opaque.idle)
        ]
        return self._blame(max(suspects)[1], "leaves a phase that depends on the input")

    def _blame(self, position: int, reason: str) -> NotClassicalError:
        (gate,) = self.network.take([position])
        name = gate.opaque.name if gate.opaque else _KIND_NAMES[gate.kind]
        return NotClassicalError(name, position, reason)


def _mixes(gate: Gate) -> bool:
    if gate.kind == PHASE or (gate.opaque and gate.opaque.idle):
        return False
    return bool(abs(target_matrix(gate)).max(axis=0).min() < 1 - 1e-15)
