"""The ANDs that are left of each netlist, beside the fewest that Testa et al. (DATE 2020) found.

python -m benchmarks.netlists FOLDER
python -m benchmarks.netlists FOLDER --effort 1 --pattern "*.blif"

Each result is compared with its file: on every input if there are few, and otherwise by SAT or, if
that runs out of budget, on samples.
"""

import argparse
import random
import time
from pathlib import Path
from statistics import geometric_mean

from qiskit_revopt.core.gf2.graph import AND, LEAF, Graph
from qiskit_revopt.core.gf2.netlist import Netlist
from qiskit_revopt.formats.netlists import read_netlist
from qiskit_revopt.search.effort import Effort
from qiskit_revopt.synthesis.boolean.minimisation import with_fewer_ands
from qiskit_revopt.verification.classical.sweeping import SweptGraph, UndecidedError

RECORDS = {
    "adder": 128, "bar": 832, "ctrl": 45, "int2float": 85, "max": 890, "multiplier": 7653,
    "router": 93, "sin": 2603,
}  # fmt: skip
MAX_EXHAUSTED_INPUTS = 24
MAX_PROVED_ANDS = 5000
BITS_AT_ONCE = 16


def copied(netlist: Netlist, graph: Graph, leaves: list[int]) -> list[int]:
    source = netlist.graph
    image = {0: 0, **dict(zip(source.leaves, leaves, strict=True))}
    for node in source.cone(netlist.outputs):
        if source.kinds[node] != LEAF:
            a, b = (image[x >> 1] ^ x & 1 for x in (source.left[node], source.right[node]))
            image[node] = graph.both(a, b) if source.kinds[node] == AND else graph.differ(a, b)
    return [image[output >> 1] ^ output & 1 for output in netlist.outputs]


def check(before: Netlist, after: Netlist) -> str:
    width, rows, draw = before.num_inputs, 1 << BITS_AT_ONCE, random.Random(0)
    ones = (1 << rows) - 1

    def agree(bits: list[int]) -> bool:
        return before.evaluate(bits, rows) == after.evaluate(bits, rows)

    if width <= MAX_EXHAUSTED_INPUTS:
        low = [ones // ((1 << (1 << bit)) + 1) for bit in range(min(width, BITS_AT_ONCE))]
        high = range(width - len(low))
        batches = (low + [ones * (x >> bit & 1) for bit in high] for x in range(1 << len(high)))
        return "every input" if all(map(agree, batches)) else "DIFFERENT"
    if not agree([draw.getrandbits(rows) for _ in range(width)]):
        return "DIFFERENT"
    if before.num_ands > MAX_PROVED_ANDS:
        return "sampled"
    graph = SweptGraph()
    leaves = [graph.leaf() for _ in range(width)]
    differences = map(graph.differ, copied(before, graph, leaves), copied(after, graph, leaves))
    try:
        return "SAT" if graph.any_witness(list(differences)) is None else "DIFFERENT"
    except UndecidedError:
        return "sampled"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pattern", default="*.aig")
    parser.add_argument("--effort", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    print("| circuit | ANDs in the file | ours | record | CPU s | check |")
    print("|---" * 6 + "|")
    ratios, checks, effort = [], [], Effort(arguments.effort)
    for path in sorted(arguments.folder.glob(arguments.pattern)):
        before = read_netlist(path)
        with_fewer_ands(before, 1)  # compiles the kernels
        start = time.process_time()
        work = min(effort.work_an_and * before.num_ands, effort.most_and_work)
        after = with_fewer_ands(before, work, arguments.seed)
        seconds = time.process_time() - start
        checks.append("unchanged" if after is before else check(before, after))
        if record := RECORDS.get(path.stem):
            ratios.append(after.num_ands / record)
        cells = f"{before.num_ands:,}", f"{after.num_ands:,}", f"{record:,}" if record else ""
        print(
            f"| {path.stem} |", " | ".join(cells), f"| {seconds:.1f} | {checks[-1]} |", flush=True
        )
    if ratios:
        print(
            f"\nours / record, as the geometric mean of {len(ratios)}: {geometric_mean(ratios):.2f}"
        )
    if "DIFFERENT" in checks:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
