"""What a network does to basis states."""

from collections.abc import Sequence

import numpy as np

from ..core.errors import InputError, LimitError
from ..core.gates import SWAP
from ..core.network import Array, Network
from .bit_parallel import all_states, run_in_place, to_bits, to_states, to_words

MAX_TABLE_LINES = 26
_KIND_NAMES = ("x", "swap", "sx", "sxdg", "phase", "h")


def simulate(network: Network, inputs: Sequence[int]) -> list[int]:
    """Return the output for each input. Bit ``i`` is line ``i``, at any width."""
    _require_classical(network)
    words = to_words(inputs, network.num_lines)
    run_in_place(network, words)
    return to_states(words)[: len(inputs)]


def truth_table(network: Network) -> Array:
    """Return the output for every input."""
    width = network.num_lines
    if width > MAX_TABLE_LINES:
        raise LimitError(f"a truth table has at most {MAX_TABLE_LINES} lines, not {width}")
    _require_classical(network)
    parts = []
    for words in all_states(width, range(width)):
        run_in_place(network, words)
        values = np.zeros(64 * words.shape[1], dtype=np.int64)
        for line, bits in enumerate(to_bits(words)):
            values |= bits.astype(np.int64) << line
        parts.append(values)
    return np.concatenate(parts)[: 1 << width]


def _require_classical(network: Network) -> None:
    for gate in network.take(np.flatnonzero(network.kinds > SWAP)[:1]):
        name = gate.opaque.name if gate.opaque else _KIND_NAMES[gate.kind]
        raise InputError(f"the circuit is not classical: it holds the gate {name!r}")
