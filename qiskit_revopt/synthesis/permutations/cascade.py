"""Cascades of single-target gates, ``t ^= f(other lines)``, with ``f`` as a packed truth table."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from ...core.gates import SWAP, Gate, swaps_to
from ...core.gf2.spectra import packed, unpacked
from ...core.network import Array, Network


class SingleTarget(NamedTuple):
    """Flips ``target`` in the states ``x`` for which bit ``x`` of ``function`` is set."""

    target: int
    function: int


class Swap(NamedTuple):
    first: int
    second: int


class Cascade(NamedTuple):
    """Single-target gates, and then uncontrolled SWAP gates."""

    num_lines: int
    gates: tuple[SingleTarget, ...]
    swaps: tuple[Gate, ...] = ()

    @classmethod
    def from_steps(cls, num_lines: int, steps: Iterable[SingleTarget | Swap]) -> "Cascade":
        """Return the cascade of ``steps``, with the swaps moved to the end."""
        gates: list[SingleTarget] = []
        swaps: list[Swap] = []
        for step in steps:
            if isinstance(step, Swap):
                swaps.append(step)
            elif step.function:
                for swap in reversed(swaps):
                    step = _swapped(step, swap, num_lines)
                gates.append(step)
        holds = list(range(num_lines))
        for first, second in swaps:
            holds[first], holds[second] = holds[second], holds[first]
        return cls(num_lines, tuple(gates), tuple(swaps_to(holds)))

    @classmethod
    def from_network(cls, network: Network, *, free_swaps: bool = False) -> "Cascade":
        """Convert Toffoli and Fredkin gates. Uncontrolled SWAPs stay so if they are free."""
        width = network.num_lines
        steps: list[SingleTarget | Swap] = []
        lines = line_tables(width)
        for gate in network:
            function = all_states(width)
            for line in gate.positive:
                function &= lines[line]
            for line in gate.negative:
                function &= ~lines[line]
            if gate.kind != SWAP:
                steps.append(SingleTarget(gate.targets[0], function))
            elif free_swaps and not gate.controls:
                steps.append(Swap(*gate.targets))
            else:
                first, second = gate.targets
                copy = SingleTarget(first, lines[second])
                steps += [copy, SingleTarget(second, function & lines[first]), copy]
        return cls.from_steps(width, steps)


def all_states(num_lines: int) -> int:
    return (1 << (1 << num_lines)) - 1


@cache
def line_tables(num_lines: int) -> tuple[int, ...]:
    """Return the packed truth table of each line."""
    states = np.arange(1 << num_lines)
    return tuple(packed(states >> line & 1) for line in range(num_lines))


def depends_on(function: int, line: int, num_lines: int) -> bool:
    return bool((function ^ function << (1 << line)) & line_tables(num_lines)[line])


def local_table(function: int, num_lines: int) -> tuple[list[int], Array]:
    """Return the lines that ``function`` depends on, and its truth table over just those."""
    controls = [line for line in range(num_lines) if depends_on(function, line, num_lines)]
    table = unpacked(function, 1 << num_lines).reshape((2,) * num_lines)
    axes = tuple(slice(None) if line in controls else 0 for line in reversed(range(num_lines)))
    return controls, table[axes].reshape(-1)


def _swapped(gate: SingleTarget, swap: Swap, num_lines: int) -> SingleTarget:
    low, high = sorted(swap)
    lines, shift = line_tables(num_lines), (1 << high) - (1 << low)
    moved = (gate.function ^ gate.function >> shift) & lines[low] & ~lines[high]
    target = {low: high, high: low}.get(gate.target, gate.target)
    return SingleTarget(target, gate.function ^ moved ^ moved << shift)
