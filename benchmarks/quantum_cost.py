"""``optimize(cost="quantum")`` on RevLib, and at effort 3 beside the best published costs.

python -m benchmarks.quantum_cost FOLDER                  # FOLDER holds RevLib's .real files
python -m benchmarks.quantum_cost FOLDER --records 600    # seconds for each function
"""

import argparse
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from qiskit import QuantumCircuit

from qiskit_revopt import check_equivalence, circuit_cost, load, optimize, truth_table
from qiskit_revopt.transpiler.convert.collect import collect

# Lines and quantum cost, from D. Maslov's Reversible Logic Synthesis Benchmarks Page.
# These costs price a Toffoli gate and an adjacent CNOT on its controls at 4.
RECORDS = {
    "hwb4": (4, 19), "4_49": (4, 28), "hwb5": (5, 71), "hwb6": (6, 107), "ham7": (7, 49),
    "hwb7": (7, 1737), "hwb8": (8, 4862), "hwb9": (9, 12293),
}  # fmt: skip


class Run(NamedTuple):
    """A checked result. ``status`` is that of the equivalence check."""

    circuit: QuantumCircuit
    seconds: float
    status: str


def checked_run(method: Callable[[QuantumCircuit], QuantumCircuit], circuit: QuantumCircuit) -> Run:
    """Time ``method`` in CPU seconds, and stop the benchmark if its result is wrong."""
    start = time.process_time()
    result = method(circuit)
    seconds = time.process_time() - start
    verdict = check_equivalence(circuit, result)
    if verdict.status == "different":
        raise SystemExit(f"{circuit.name}: the result differs on input {verdict.counterexample}")
    return Run(result, seconds, verdict.status)


def whole_folder(folder: Path) -> None:
    print("| circuit | lines | before | after | CPU s | check |\n|---|---|---|---|---|---|")
    ratios, times, statuses = {}, {}, Counter[str]()
    for path in sorted(folder.glob("*.real")):
        circuit = load(path)
        run = checked_run(partial(optimize, cost="quantum"), circuit)
        before, after = (circuit_cost(each, "quantum") for each in (circuit, run.circuit))
        ratios[path.stem], times[path.stem] = max(after, 1) / max(before, 1), run.seconds
        statuses[run.status] += 1
        cells = path.stem, circuit.num_qubits, before, after, f"{run.seconds:.1f}", run.status
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    slowest = max(times, key=times.__getitem__)
    print(
        f"\n{len(ratios)} circuits: {geometric_mean(ratios.values()):.3f} of their own cost, "
        f"{sum(ratio < 1 for ratio in ratios.values())} better, "
        f"{sum(ratio > 1 for ratio in ratios.values())} worse; checks {dict(statuses)}; "
        f"{sum(times.values()):.0f} s in all, at most {times[slowest]:.1f} s ({slowest})"
    )


def cheapest_file(folder: Path, name: str, num_lines: int) -> QuantumCircuit:
    """Return the cheapest Toffoli circuit that computes just what the function's first does."""
    paths = sorted(folder.glob(f"{name}_*.real"), key=lambda p: int(p.stem.rpartition("_")[2]))
    circuits = [
        c for c in map(load, paths) if c.num_qubits == num_lines and collect(c).is_classical
    ]
    same = [c for c in circuits if (truth_table(c) == truth_table(circuits[0])).all()]
    return min(same, key=partial(circuit_cost, cost="quantum"))


def records(folder: Path, time_limit: float, names: list[str]) -> None:
    print("| function | start | ours | record | ratio | CPU s | check |")
    print("|---|---|---|---|---|---|---|")
    search = partial(
        optimize, cost="quantum_peres", effort=3, negative_controls=False, time_limit=time_limit
    )
    for name in names:
        num_lines, record = RECORDS[name]
        circuit = cheapest_file(folder, name, num_lines)
        run = checked_run(search, circuit)
        start, paired = (circuit_cost(each, "quantum_peres") for each in (circuit, run.circuit))
        cells = name, start, paired, record
        figures = f"{paired / record:.2f}", f"{run.seconds:.0f}", run.status
        print("|", " | ".join(map(str, cells + figures)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--records", type=float, metavar="SECONDS")
    parser.add_argument("--functions", nargs="+", choices=RECORDS, default=list(RECORDS))
    arguments = parser.parse_args()
    if arguments.records is None:
        whole_folder(arguments.folder)
    else:
        records(arguments.folder, arguments.records, arguments.functions)


if __name__ == "__main__":
    main()
