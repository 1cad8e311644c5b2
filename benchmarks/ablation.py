"""What each method gains, and what time it takes: drop one at a time, and run the family again.

    python -m benchmarks.ablation FOLDER_OR_FILE... [--cost t] [--effort 3] [--every 4]

Each path is one family. The gain is how much dearer the results are without the method, as a
geometric mean. The time is the share of the family's search that the method and the methods that
it calls take. A method is "needed" if some circuit has no result without it.
"""

import argparse
import json
import sys
import time
from collections.abc import Callable, Sequence
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from qiskit import QuantumCircuit

from qiskit_revopt import RevoptError, circuit_cost, optimize
from qiskit_revopt.core.goal import GOALS, goal_named
from qiskit_revopt.search.context import Trace

from .harness.cases import cases_in
from .harness.targets import Target

# These switch a layer of the pipeline, and so propose nothing that the trace would count.
_LAYERS = (
    "known tables", "repeats", "lower efforts", "phase kickback", "closed blocks", "components",
    "found functions", "scheduling", "ANDs onto zeros", "measured uncomputation",
)  # fmt: skip
_DEVICE = "heavy_hex"

Compile = Callable[[QuantumCircuit], int]


class Effect(NamedTuple):
    """One method on one family. ``gain`` is ``None`` if the method is needed."""

    gain: float | None
    time: float
    circuits: int


class _Run(NamedTuple):
    count: int
    seconds: float
    trace: Trace


def ablate(
    circuits: Sequence[QuantumCircuit], compiled: Compile, only: Sequence[str] = ("*",)
) -> dict[str, Effect]:
    """Return the effect of each method that runs. Only the circuits that it ran on run again."""

    def run(circuit: QuantumCircuit, *dropped: str) -> _Run:
        with Trace(frozenset(dropped)).watching() as trace:
            start = time.process_time()
            return _Run(compiled(circuit), time.process_time() - start, trace)

    for circuit in circuits:  # loads the kernels
        run(circuit)
    runs = [run(circuit) for circuit in circuits]
    total = sum(each.seconds for each in runs)
    names = {name for each in runs for name, tally in each.trace.tallies.items() if tally.runs}
    effects = {}
    for name in sorted(names.union(_LAYERS)):
        if not any(fnmatch(name, glob) for glob in only):
            continue
        ratios, seconds = [], 0.0
        try:
            for circuit, whole in zip(circuits, runs, strict=True):
                tally, is_layer = whole.trace.tallies[name], name in _LAYERS
                whole = run(circuit) if is_layer else whole  # beside its rival, for the same load
                without = run(circuit, name) if is_layer or tally.runs else whole
                ratios.append(max(without.count, 1) / max(whole.count, 1))
                seconds += whole.seconds - without.seconds if is_layer else tally.seconds
        except (RevoptError, IndexError):  # a race was left with no candidate
            effects[name] = Effect(None, 0, 0)
            continue
        gained = sum(ratio > 1 for ratio in ratios)
        effects[name] = Effect(geometric_mean(ratios) - 1, max(seconds / total, 0), gained)
    return effects


def compiler(cost: str, effort: int) -> Compile:
    """Return the count after ``optimize``, or after ``transpile`` for the device."""
    if cost == _DEVICE:
        device = Target(_DEVICE, idle_qubits=0)
        return lambda circuit: device.compile(circuit, effort, init_method="revopt")[1].two_qubit
    helpers = int(not goal_named(cost).gate_set.makes_odd_permutations)
    return lambda circuit: circuit_cost(
        optimize(circuit, cost=cost, effort=effort, helper_lines=helpers), cost
    )


def table(effects: dict[str, dict[str, Effect]]) -> str:
    """Return a Markdown table with a column for each family, of gain and time in percent."""

    def cell(effect: Effect | None) -> str:
        if effect is None or effect.gain is None:
            return "" if effect is None else "needed"
        return f"{100 * effect.gain:.1f} ({100 * effect.time:.0f})"

    rows = [["method", *effects], ["---"] * (len(effects) + 1)]
    for name in sorted({name for family in effects.values() for name in family}, key=str.lower):
        rows.append([name, *(cell(family.get(name)) for family in effects.values())])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.ablation",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("paths", nargs="+", type=Path, help="folders, or .py files with JOBS or PROGRAMS")
    add("--cost", choices=[*(goal.name for goal in GOALS), _DEVICE], default="cx")
    add("--effort", type=int, choices=range(4), default=2)
    add("--every", type=int, default=1, metavar="N", help="take every Nth circuit of a folder")
    add("--max-gates", type=int, default=1000, metavar="N", help="skip longer circuits")
    add("--max-qubits", type=int, default=57, metavar="N", help="skip wider circuits")
    add("--only", nargs="+", default=["*"], metavar="GLOB", help="methods to drop")
    add("--json", type=Path, metavar="FILE", help="write the effects here")
    arguments = parser.parse_args(argv)
    for path in arguments.paths:
        if not path.exists():
            parser.error(f"{path} does not exist")
    compiled, effects = compiler(arguments.cost, arguments.effort), {}
    for path in arguments.paths:
        cases = list(cases_in(path, arguments.cost))[:: arguments.every if path.is_dir() else 1]
        circuits = [
            circuit
            for circuit in (case.build() for case in cases)
            if len(circuit) <= arguments.max_gates and circuit.num_qubits <= arguments.max_qubits
        ]
        if circuits:
            effects[f"{path.stem} ({len(circuits)})"] = ablate(circuits, compiled, arguments.only)
    print(table(effects))
    if arguments.json:
        arguments.json.write_text(json.dumps(effects, indent=1))
    return int(not effects)


if __name__ == "__main__":
    sys.exit(main())
