"""Equivalence of Toffoli and Fredkin networks: every input, or a swept SAT miter."""

from collections.abc import Iterable, Sequence

from ...core.gates import SWAP
from ...core.gf2.graph import Graph
from ...core.network import Array, Network
from ..verdict import Verdict, decided
from .bit_parallel import all_states, first_state, random_states, run_in_place
from .sweeping import SweptGraph, UndecidedError

# Word operations, about 0.3 ns each.
EXHAUSTIVE_BUDGET = 1 << 34
MAX_EXHAUSTIVE_LINES = 24
_MAX_SWEPT_WIRES = 2_000_000


def can_exhaust(num_inputs: int, work: int, *, last_resort: bool = False) -> bool:
    """Whether to try every input, at ``work`` word operations for each 64."""
    lines, budget = MAX_EXHAUSTIVE_LINES + 8 * last_resort, EXHAUSTIVE_BUDGET << 2 * last_resort
    return num_inputs <= lines and (work + 1) << num_inputs >> 6 <= budget


def check_classical(
    a: Network, b: Network, fixed: dict[int, int], compared: Sequence[int]
) -> Verdict:
    """Compare the outputs on the ``compared`` lines of two networks of one width."""
    width, work = a.num_lines, len(a.wires) + len(b.wires) + len(a) + len(b)
    free = [line for line in range(width) if line not in fixed]

    def first_difference(batches: Iterable[Array]) -> int | None:
        for words in batches:
            words[[line for line, value in fixed.items() if value]] = -1
            first, second = words.copy(), words.copy()
            run_in_place(a, first)
            run_in_place(b, second)
            if (state := first_state(words, (first ^ second)[list(compared)])) is not None:
                return state
        return None

    if can_exhaust(len(free), work):
        return decided("exhaustive", first_difference(all_states(width, free)))
    if (state := first_difference([random_states(width, free)])) is not None:
        return decided("sampled", state)
    try:
        if work <= _MAX_SWEPT_WIRES:
            return decided("sat", _miter_witness(a, b, fixed, compared))
    except UndecidedError:
        pass
    if can_exhaust(len(free), work, last_resort=True):
        return decided("exhaustive", first_difference(all_states(width, free)))
    return Verdict("unknown", "sampled")


def _miter_witness(
    a: Network, b: Network, fixed: dict[int, int], compared: Sequence[int]
) -> int | None:
    graph = SweptGraph()
    inputs = [fixed[line] if line in fixed else graph.leaf() for line in range(a.num_lines)]
    first, second = _outputs(a, graph, inputs), _outputs(b, graph, inputs)
    leaves = graph.any_witness([graph.differ(first[line], second[line]) for line in compared])
    if leaves is None:
        return None
    return sum(1 << line for line, lit in enumerate(inputs) if lit == 1 or lit >> 1 in leaves)


def _outputs(network: Network, graph: Graph, inputs: list[int]) -> list[int]:
    values = list(inputs)
    for gate in network:
        factors = [values[line] for line in gate.positive]
        factors += (values[line] ^ 1 for line in gate.negative)
        if gate.kind == SWAP:
            factors.append(graph.parity(values[line] for line in gate.targets))
        change = graph.all_of(factors)
        for line in gate.targets:
            values[line] = graph.differ(values[line], change)
    return values
