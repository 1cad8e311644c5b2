"""Tables I and II of Soeken, Wille, Dueck and Drechsler (DDECS 2010), from our own circuits.

python -m benchmarks.windows FOLDER FUNCTIONS   # RevLib's .real files, and a folder with 4gt10.pla
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

from qiskit import QuantumCircuit

from qiskit_revopt import circuit_cost, embed, load, load_table, synthesize, truth_table
from qiskit_revopt.core.gates import Gate, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.options import checked_options
from qiskit_revopt.lowering.ncv import Layout, mapped_gate
from qiskit_revopt.passes import WindowOptimization
from qiskit_revopt.search.context import Context
from qiskit_revopt.search.logic.ncv import simplify_ncv
from qiskit_revopt.transpiler.convert.collect import collect
from qiskit_revopt.transpiler.convert.emit import emit

from .quantum_cost import checked_run

# By the file that gives the function: the paper's cost, and its savings by line and by shift
# windows; first for Reed-Muller synthesis, then for synthesis with output permutation.
TABLE_ONE = {
    "4gt10": ((45, 10, 5), (37, 1, 1)),
    "4gt4-v0_72": ((57, 2, 11), (46, 0, 1)),
    "alu-v2_30": ((228, 0, 19), (179, 0, 25)),
    "cycle10_2_110": ((2572, 312, 358), (1284, 6, 5)),
    "hwb5_53": ((214, 2, 53), (133, 2, 44)),
    "hwb6_56": ((742, 22, 147), (666, 19, 125)),
    "hwb7_59": ((3406, 6, 107), (2875, 4, 307)),
    "hwb8_113": ((3872, 28, 361), (3872, 34, 790)),
    "hwb9_119": ((23521, 72, 804), (22234, 19, 1052)),
    "mod5adder_127": ((157, 10, 51), (140, 8, 26)),
    "sym6_145": ((331, 13, 134), (228, 25, 76)),
    "sym9_146": ((207, 12, 66), (157, 7, 39)),
    "sym9_148": ((388, 42, 124), (220, 4, 15)),
    "urf1_150": ((25329, 54, 531), (23250, 18, 977)),
    "urf2_153": ((10183, 0, 407), (9203, 2, 519)),
    "urf3_156": ((59266, 1, 1836), None),  # the paper's cost of 81 cannot be right
    "urf5_159": ((18655, 75, 995), (14936, 52, 2508)),
}
# The paper's cost, and its savings by templates, by windows of templates, and by exact windows.
# It does not name its files; these are the nearest in lines and cost.
TABLE_TWO = {
    "hwb4_49": (79, 7, 7, 9),
    "sym9_146": (108, 12, 26, 26),
    "rd84_142": (112, 10, 26, 26),
    "4gt4-v0_73": (131, 10, 10, 12),
    "hwb5_55": (139, 7, 7, 10),
    "rd53_131": (191, 14, 17, 38),
    "alu-v2_30": (163, 9, 9, 19),
    "rd53_130": (397, 24, 29, 61),
    "hwb5_53": (434, 22, 27, 41),
    "sym6_145": (1485, 107, 113, 203),
    "hwb6_56": (2384, 143, 150, 281),
}


class Column:
    """Our savings and the paper's under one method."""

    def __init__(self, name: str) -> None:
        self.name, self.seconds = name, 0.0
        self.savings: list[tuple[float, float]] = []

    def cell(self, before: int, after: int, seconds: float, published: float) -> str:
        self.savings.append((1 - after / before, published))
        self.seconds += seconds
        return f"{1 - after / before:.1%} ({published:.1%})"

    def __str__(self) -> str:
        ours, theirs = map(fmean, zip(*self.savings, strict=True))
        return f"{self.name}: mean saving {ours:.1%} (paper {theirs:.1%}), {self.seconds:.0f} s"


def proved(
    method: Callable[[QuantumCircuit], QuantumCircuit], circuit: QuantumCircuit
) -> tuple[QuantumCircuit, float]:
    run = checked_run(method, circuit)
    if run.status != "equivalent":
        raise SystemExit(f"{circuit.name}: the result could not be checked")
    return run.circuit, run.seconds


def table_one(folder: Path, functions: Path, permuted: bool) -> None:
    optimizer = "permuted_resynthesis" if permuted else "resynthesis"
    columns = {scheme: Column(f"{optimizer}, {scheme}") for scheme in ("line", "shift")}
    print(f"\n| {optimizer} | cost | line (paper) | shift (paper) |\n|---|---|---|---|")
    for name, both in TABLE_ONE.items():
        if (published := both[permuted]) is None:
            continue
        if (folder / f"{name}.real").exists():
            table = truth_table(load(folder / f"{name}.real"))
        else:
            table = embed(load_table(functions / f"{name}.pla"))
        start = synthesize(
            table,
            method="reed_muller",
            cost="quantum",
            negative_controls=False,
            allow=["output_permutation"] if permuted else [],
        )
        start.metadata = {}
        cells = [name, str(before := circuit_cost(start, "quantum"))]
        for (scheme, column), saved in zip(columns.items(), published[1:], strict=True):
            windows = WindowOptimization(scheme, optimizer, cost="quantum", negative_controls=False)
            result, seconds = proved(windows, start)
            after = circuit_cost(result, "quantum")
            cells.append(column.cell(before, after, seconds, saved / published[0]))
        print("|", " | ".join(cells), "|", flush=True)
    print("", *columns.values(), sep="\n")


def textbook_toffolis(gate: Gate, num_lines: int) -> list[Gate]:
    """Return ``gate`` with two controls at most, by Lemmas 7.2 and 7.3 of Barenco et al. (1995)."""
    controls, (target,) = gate.positive, gate.targets
    free = [line for line in range(num_lines) if line not in gate.wires]
    if len(controls) < 3:
        return [gate]
    if len(free) < len(controls) - 2:
        half = (len(controls) + 1) // 2
        halves = toffoli(free[0], controls[:half]), toffoli(target, (*controls[half:], free[0]))
        return [part for each in halves * 2 for part in textbook_toffolis(each, num_lines)]
    rungs = [controls[0], *free[: len(controls) - 2], target]
    *ladder, top = (toffoli(rungs[i], (controls[i], rungs[i - 1])) for i in range(1, len(controls)))
    return [top, *ladder[:0:-1], *ladder] * 2


def mapped_alone(circuit: QuantumCircuit, textbook: bool) -> QuantumCircuit:
    """Return each gate's NCV circuit, on one more line if some gate leaves none free.

    The paper's costs are those of the textbook mapping. Our own starts far smaller.
    """
    network = collect(circuit)
    width = max(network.num_lines, int(network.sizes.max()) + 1)
    gates = [part for gate in network for part in textbook_toffolis(gate, width)]
    gates = [
        part for g in (gates if textbook else network) for part in mapped_gate(g, width, Layout())
    ]
    return emit(Network.from_gates(width, gates))


def table_two(folder: Path, textbook: bool) -> None:
    options = Context.of(checked_options(cost="ncv", effort=1, negative_controls=False))
    steps = {
        Column("templates"): lambda circuit: emit(simplify_ncv(collect(circuit), options)),
        Column("then line windows, templates"): WindowOptimization("line", "templates", cost="ncv"),
        Column("then line windows, exact"): WindowOptimization("line", "exact", cost="ncv"),
    }
    mapping = "textbook" if textbook else "our"
    print(
        f"\n| circuit | {mapping} mapping |",
        " | ".join(f"{column.name} (paper)" for column in steps),
        "|",
    )
    print("|---|---|---|---|---|")
    for name, (cost, *savings) in TABLE_TWO.items():
        circuit = mapped_alone(load(folder / f"{name}.real"), textbook)
        cells = [name, str(before := circuit.size())]
        for (column, method), saved in zip(steps.items(), savings, strict=True):
            circuit, seconds = proved(method, circuit)
            cells.append(column.cell(before, circuit.size(), seconds, saved / cost))
        print("|", " | ".join(cells), "|", flush=True)
    print("", *steps, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("functions", type=Path)
    arguments = parser.parse_args()
    for permuted in (False, True):
        table_one(arguments.folder, arguments.functions, permuted)
    for textbook in (True, False):
        table_two(arguments.folder, textbook)


if __name__ == "__main__":
    main()
