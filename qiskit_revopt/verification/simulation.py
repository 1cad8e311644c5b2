"""What a network does to basis states.

Toffoli and Fredkin gates run bit-parallel. Any other network is first lifted back to its logic,
so H·CCZ·H forms and lowered circuits run too.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..core.errors import InputError, LimitError
from ..core.network import Array, Network
from .classical.bit_parallel import all_states, run_in_place, to_bits, to_states, to_words

MAX_TABLE_LINES = 26


class NotClassicalError(InputError):
    """A network is no permutation of basis states.

    Attributes:
        position: The gate to blame.
        reason: What it does.
    """

    def __init__(self, name: str, position: int, reason: str) -> None:
        super().__init__(name, position, reason)
        self.position, self.reason = position, reason

    def __str__(self) -> str:
        return f"the circuit is not classical: gate {self.args[0]!r} {self.reason}"


def simulate(network: Network, inputs: Sequence[int]) -> list[int]:
    """Return the output for each input, whatever its phase. Bit ``i`` is line ``i``.

    Raises:
        NotClassicalError: If an input does not end as one basis state.
    """
    words = to_words(inputs, network.num_lines)
    if network.is_classical:
        run_in_place(network, words)
        return to_states(words)[: len(inputs)]
    from .numeric.branches import outputs_by_branches

    if (outputs := outputs_by_branches(network, inputs)) is not None:
        return outputs
    from .lifted import Lifted  # loads the whole checker, which a search seldom needs

    # Gates onto a line that no input sets may be classical only for that value.
    lifted = Lifted(network, dict.fromkeys(np.flatnonzero(~words.any(axis=1)).tolist(), 0))
    if lifted.evaluator is None or not inputs:
        return lifted.one_by_one(inputs)[0]
    return to_states(lifted.evaluator.outputs(words))[: len(inputs)]


def check_table_width(count: int) -> None:
    if count > MAX_TABLE_LINES:
        raise LimitError(
            f"a truth table has at most {MAX_TABLE_LINES} lines, not {count}; "
            "simulate takes chosen inputs at any width"
        )


def truth_table(network: Network, num_inputs: int | None = None) -> Array:
    """Return the output for every input. Lines from ``num_inputs`` on start and end as zero.

    Raises:
        NotClassicalError: If the network is not a permutation times a global phase.
    """
    width = network.num_lines
    count = width if num_inputs is None else num_inputs
    check_table_width(count)

    def run(words: Array) -> Array:
        run_in_place(network, words)
        return words

    if network.is_classical:
        return table_of(run, width, count)
    from .lifted import Lifted

    return Lifted(network, dict.fromkeys(range(count, width), 0)).table(count)


def table_of(run: Callable[[Array], Array], width: int, count: int) -> Array:
    parts = []
    for words in all_states(width, range(count)):
        outputs = run(words)
        if outputs[count:].any():
            raise InputError("the circuit does not return its ancilla qubits to zero")
        values = np.zeros(64 * words.shape[1], dtype=np.int64)
        for line, bits in enumerate(to_bits(outputs[:count])):
            values |= bits.astype(np.int64) << line
        parts.append(values)
    return np.concatenate(parts)[: 1 << count]
