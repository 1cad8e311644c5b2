"""Synthesis from truth tables, against published figures and against plain Qiskit.

    python -m benchmarks.tables REVLIB_FOLDER [--only SECTION ...]

The folder supplies the Hamming-code functions, as ``ham3_*.real``, ``ham7_*.real`` and
``ham15_*.real``. Every circuit is checked before it is counted. Times are CPU seconds, with
kernels compiled.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from itertools import permutations
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator

from benchmarks.demo import alone
from qiskit_revopt import PermutationOracle, TruthTable, embed, load, synthesize, truth_table
from qiskit_revopt.core.costs import GATES
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.options import Options
from qiskit_revopt.search.context import Context
from qiskit_revopt.search.tables.methods import synthesize_table
from qiskit_revopt.verification import simulation

WORST_3 = [7, 1, 4, 3, 0, 2, 6, 5]
WORST_4 = [15, 1, 12, 3, 5, 6, 8, 7, 0, 10, 13, 9, 2, 4, 14, 11]
PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
# Table IV of Maslov, Dueck and Miller (2005): gates before and after their templates.
PUBLISHED = {
    "3_17": (6, 6), "4_49": (16, 16), "add3": (5, 4), "ham3": (6, 5), "ham7": (25, 23),
    "ham15": (138, 132), "hwb4": (18, 17), "hwb5": (57, 55), "hwb6": (134, 126),
    "hwb7": (302, 289), "4mod5": (9, 8), "5mod5": (18, 17), "rd53": (12, 12), "cycle17_3": (48, 48),
}  # fmt: skip
SAMPLES = {3: 100, 4: 40, 5: 20, 6: 10, 8: 4}
PAPER_LIBRARY = Context.of(Options(cost=GATES, negative_controls=False))
CLIFFORD_T = ["cx", "h", "s", "sdg", "t", "tdg", "x", "z"]


def hidden_weighted_bit(width: int) -> list[int]:
    """Each input, rotated by its number of ones."""
    return [
        (x << width | x) << x.bit_count() >> width & (1 << width) - 1 for x in range(1 << width)
    ]


def cycle(width: int, addend_bits: int) -> Any:
    """Adds the top bits to the others."""
    states = np.arange(1 << width + addend_bits)
    return states >> width << width | (states + (states >> width)) % (1 << width)


def aes_sbox() -> list[int]:
    """The inverse in GF(256), then the affine map of FIPS 197."""

    def product(a: int, b: int) -> int:
        total = 0
        for bit in range(8):
            total ^= a * (b >> bit & 1)
            a = a << 1 ^ 0x11B * (a >> 7)
        return total

    inverses = [0] + [next(y for y in range(256) if product(x, y) == 1) for x in range(1, 256)]
    sums = (np.bitwise_xor.reduce([x * 0x101 >> 8 - k & 255 for k in range(5)]) for x in inverses)
    return [int(value) ^ 0x63 for value in sums]


def matrix_gate(table: Any) -> UnitaryGate:
    return UnitaryGate(np.eye(len(table))[:, table])


def shor_step(factor: int, modulus: int) -> Any:
    states = range(1 << modulus.bit_length())
    return matrix_gate([x * factor % modulus if x < modulus else x for x in states]).control(1)


def timed(run: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = time.process_time()
    return run(*arguments, **options), time.process_time() - start


def require(holds: Any, name: str) -> None:
    if not holds:
        raise SystemExit(f"wrong circuit for {name}")


def checked_size(result: Network | QuantumCircuit, table: TruthTable, name: str) -> int:
    computed = (simulation.truth_table if isinstance(result, Network) else truth_table)(result)
    require(not ((computed ^ table.values) & table.care).any(), name)
    return len(result)


def transpiled(gate: Any, basis: list[str], **options: Any) -> tuple[dict[str, int], float]:
    """Return the gate counts and the time of ``transpile``, whose result must be exact."""
    result, seconds = timed(
        transpile, alone(gate), basis_gates=basis, qubits_initially_zero=False, seed_transpiler=1,
        **options,
    )  # fmt: skip
    if "optimization_level" not in options:  # plain Qiskit is the baseline, and not ours to check
        require(Operator.from_circuit(result) == Operator(gate), gate.name)
    return result.count_ops(), seconds


def three_lines(_: Path) -> Iterator[str]:
    tables = [TruthTable(values) for values in permutations(range(8))]
    runs = [(method, PAPER_LIBRARY) for method in ("basic", "bidirectional", "exact")]
    for method, options in [*runs, ("exact", Context.of(Options(cost=GATES)))]:
        sizes = [checked_size(synthesize_table(t, options, method), t, method) for t in tables]
        library = " with negative controls" * options.options.negative_controls
        yield f"{method}{library}: {mean(sizes):.4f} gates on average"


def worst_cases(_: Path) -> Iterator[str]:
    synthesize(np.roll(np.arange(16), 1), method="exact", negative_controls=False)
    synthesize(WORST_3, method="basic")
    for method, name, values in [
        ("basic", "3_17", WORST_3),
        ("basic", "4_49", WORST_4),
        ("exact", "4_49", WORST_4),
        ("exact", "hwb4", hidden_weighted_bit(4)),
    ]:
        circuit, seconds = timed(synthesize, values, method=method, negative_controls=False)
        size = checked_size(circuit, TruthTable(values), name)
        yield f"{method} on {name}: {size} gates in {seconds:.1f} s"


def published(folder: Path) -> Iterator[str]:
    functions = {
        "3_17": WORST_3,
        "4_49": WORST_4,
        "add3": embed(TruthTable.from_function(int.bit_count, 3)),
        "4mod5": embed(TruthTable.from_function(lambda x: x % 5 == 0, 4)),
        "5mod5": embed(TruthTable.from_function(lambda x: x % 5 == 0, 5)),
        "rd53": embed(TruthTable.from_function(int.bit_count, 5)),
        "cycle17_3": cycle(17, 3),
    }
    functions |= {f"hwb{width}": hidden_weighted_bit(width) for width in range(4, 8)}
    for name in ("ham3", "ham7", "ham15"):
        functions[name] = truth_table(load(min(folder.glob(f"{name}_*.real"))))
    synthesize(hidden_weighted_bit(4), negative_controls=False)
    for name, (before, after) in PUBLISHED.items():
        circuit, seconds = timed(synthesize, functions[name], negative_controls=False)
        size = checked_size(circuit, TruthTable(functions[name]), name)
        yield f"{name:10} {size:4} gates in {seconds:4.1f} s; published {before}, then {after}"


def wide(_: Path) -> Iterator[str]:
    synthesize(WORST_3, method="bidirectional")
    for name, values in [
        ("cycle17_3", cycle(17, 3)),
        ("a random 16-line permutation", np.random.default_rng(16).permutation(1 << 16)),
    ]:
        table = TruthTable(values)
        network, seconds = timed(synthesize_table, table, PAPER_LIBRARY, "bidirectional")
        size = checked_size(network, table, name)
        yield f"bidirectional on {name}: {size} gates in {seconds:.1f} s"


def random_permutations(_: Path) -> Iterator[str]:
    transpiled(PermutationOracle(PRESENT), ["cx", "u"], init_method="revopt")
    for width, count in SAMPLES.items():
        generator = np.random.default_rng(width)
        gates = [PermutationOracle(generator.permutation(1 << width)) for _ in range(count)]
        for stage in (None, "revopt"):
            results = [transpiled(gate, ["cx", "u"], init_method=stage) for gate in gates]
            cx, seconds = mean(r[0].get("cx", 0) for r in results), mean(r[1] for r in results)
            yield f"{count} on {width} qubits, init_method={stage}: {cx:.1f} CX in {seconds:.2f} s"


def jobs(_: Path) -> Iterator[str]:
    gates = {
        "present_sbox": matrix_gate(PRESENT),
        "aes_sbox": matrix_gate(aes_sbox()),
        "modmul_15": shor_step(7, 15),
        "modmul_21": shor_step(2, 21),
        "modmul_35": shor_step(2, 35),
    }
    counts, _seconds = transpiled(gates["present_sbox"], CLIFFORD_T, init_method="revopt")
    yield f"present_sbox on Clifford+T: {counts.get('t', 0) + counts.get('tdg', 0)} T"
    ratios = []
    for name, gate in gates.items():
        ours, seconds = transpiled(gate, ["cx", "u"], init_method="revopt")
        plain = transpiled(gate, ["cx", "u"], optimization_level=3)[0]
        ratios.append(ours["cx"] / plain["cx"])
        yield f"{name}: {ours['cx']} CX in {seconds:.1f} s, {ratios[-1]:.3f} of {plain['cx']}"
    yield f"geometric mean: {geometric_mean(ratios):.3f}"


SECTIONS = {
    section.__name__: section
    for section in (three_lines, worst_cases, published, wide, random_permutations, jobs)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("revlib", type=Path, help="a folder of RevLib .real files")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    arguments = parser.parse_args()
    for name in arguments.only:
        print(f"## {name}")
        for line in SECTIONS[name](arguments.revlib):
            print(line, flush=True)


if __name__ == "__main__":
    main()
