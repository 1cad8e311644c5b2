"""Helper lines against Table II of Miller, Wille and Drechsler (ISMVL 2010).

python -m benchmarks.helper_lines FOLDER TABLE
python -m benchmarks.helper_lines FOLDER TABLE --quick-above 700   # effort 1 past 700 gates

FOLDER holds RevLib's .real files. TABLE is the paper's table as tab-separated text, with the
columns circuit, quantum_1_helper, quantum_2_helpers, transistor_1_helper, transistor_2_helpers.
"""

import argparse
import csv
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path
from statistics import geometric_mean

from qiskit_revopt import circuit_cost, load, optimize
from qiskit_revopt.api.verification import compare_circuits
from qiskit_revopt.passes import HelperLineFactoring

from .quantum_cost import checked_run

COLUMNS = {
    f"{cost}_{count}_helper{'s' * (count > 1)}": (cost, count)
    for cost, count in product(("quantum", "transistor"), (1, 2))
}


def pass_alone(folder: Path) -> None:
    circuit = load(folder / "cycle17_3_112.real")
    for method, count in product(("auto", "greedy"), (1, 2)):
        factoring = HelperLineFactoring(
            count, cost="quantum", negative_controls=False, allow=["dirty_helpers"], method=method
        )
        result = factoring(circuit)
        helpers = range(circuit.num_qubits, result.num_qubits)
        status = compare_circuits(circuit, result, garbage_lines=helpers).status
        cost = circuit_cost(result, "quantum")
        print(f"cycle17_3_112, method {method}, {count} garbage helper(s): {cost}, {status}")


def whole_table(folder: Path, rows: list[dict[str, str]], quick_above: float) -> None:
    print("\n| circuit |", " | ".join(f"{name} (paper)" for name in COLUMNS), "| CPU s |")
    print("|---" * (len(COLUMNS) + 2) + "|")
    ratios: dict[str, dict[str, float]] = {name: {} for name in COLUMNS}
    statuses = Counter[str]()
    for row in rows:
        circuit = load(folder / f"{row['circuit']}.real")
        effort = 1 if circuit.size() > quick_above else 2
        cells, seconds = [], 0.0
        for name, (cost, count) in COLUMNS.items():
            search = partial(
                optimize, cost=cost, effort=effort, helper_lines=count, negative_controls=False
            )
            run = checked_run(search, circuit)
            ours = circuit_cost(run.circuit, cost)
            ratios[name][row["circuit"]] = ours / int(row[name])
            statuses[run.status] += 1
            seconds = max(seconds, run.seconds)
            cells.append(f"{ours} ({row[name]})")
        print(f"| {row['circuit']} | {' | '.join(cells)} | {seconds:.1f} |", flush=True)
    print(f"\nchecks: {dict(statuses)}")
    for name, by_circuit in ratios.items():
        worse = ", ".join(circuit for circuit, ratio in by_circuit.items() if ratio > 1)
        mean = geometric_mean(by_circuit.values())
        print(f"{name}: {mean:.3f} of the paper's; worse: {worse or 'none'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("table", type=Path)
    parser.add_argument("--quick-above", type=float, default="inf", metavar="GATES")
    arguments = parser.parse_args()
    pass_alone(arguments.folder)
    with arguments.table.open(newline="") as file:
        whole_table(
            arguments.folder, list(csv.DictReader(file, delimiter="\t")), arguments.quick_above
        )


if __name__ == "__main__":
    main()
