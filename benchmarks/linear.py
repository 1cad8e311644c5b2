"""CX counts and CPU times of linear synthesis, and what the optimization stage saves.

python -m benchmarks.linear [FOLDER ...]   # folders of .qasm or .real circuits to route
"""

import argparse
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

import numpy as np
from qiskit import transpile
from qiskit.circuit.library import LinearFunction
from qiskit.synthesis.linear import check_invertible_binary_matrix, synth_cnot_count_full_pmh
from qiskit.transpiler import CouplingMap

from qiskit_revopt import load, synthesize_linear

SAMPLES = {4: 400, 5: 400, 8: 50, 16: 10, 32: 5, 64: 5, 128: 3, 512: 1}
MAX_ROUTED_GATES = 1000


def random_matrices(width: int, count: int) -> Iterator[Any]:
    """Yield uniformly random invertible matrices."""
    generator = np.random.default_rng(width)
    while count:
        matrix = generator.integers(0, 2, (width, width)).astype(bool)
        if check_invertible_binary_matrix(matrix):
            count -= 1
            yield matrix


def matrices_of_random_gates(width: int, gates: int, count: int) -> Iterator[Any]:
    generator = np.random.default_rng(width + gates)
    for _ in range(count):
        matrix = np.eye(width, dtype=bool)
        for _ in range(gates):
            control, target = generator.choice(width, 2, replace=False)
            matrix[target] ^= matrix[control]
        yield matrix


def mix_columns() -> Any:
    """Return AES's MixColumns: the circulant (2, 3, 1, 1) over GF(2⁸), on bits."""
    one = np.eye(8, dtype=bool)
    two = np.eye(8, k=-1, dtype=bool)
    two[[0, 1, 3, 4], 7] = True
    first_row = [two, two ^ one, one, one]
    return np.block([[first_row[(j - i) % 4] for j in range(4)] for i in range(4)])


def measure(matrices: Sequence[Any], **options: Any) -> str:
    """Return the mean count and the longest time as table cells, checking every circuit."""
    counts, seconds = [], []
    for matrix in matrices:
        start = time.process_time()
        circuit = synthesize_linear(matrix, **options)
        seconds.append(time.process_time() - start)
        if (LinearFunction(circuit).linear != matrix).any():
            raise SystemExit("wrong circuit")
        counts.append(len(circuit))
    return f"{fmean(counts):.2f} | {max(seconds):.2f}"


def report_matrices() -> None:
    for width, options in ((4, {}), (30, {}), (8, {"coupling_map": CouplingMap.from_line(8)})):
        measure(list(random_matrices(width, 1)), **options)  # compiles the kernels
    print("| qubits | matrices | Qiskit | pmh | s | auto | s |")
    for width, count in SAMPLES.items():
        matrices = list(random_matrices(width, count))
        stock = fmean(len(synth_cnot_count_full_pmh(matrix)) for matrix in matrices)
        cells = measure(matrices, method="pmh"), measure(matrices)
        print(f"| {width} | {count} | {stock:.1f} | {cells[0]} | {cells[1]} |", flush=True)
    print("\n| case | CX | s |")
    grid = CouplingMap.from_grid(4, 4)
    print(f"| 4×4 grid | {measure(list(random_matrices(16, 10)), coupling_map=grid)} |")
    print(f"| MixColumns, effort 3 | {measure([mix_columns()], effort=3)} |")
    for width, count in ((8, 20), (16, 10), (32, 5), (64, 5), (128, 2), (512, 1)):
        for gates in (width, 2 * width):
            cells = measure(list(matrices_of_random_gates(width, gates, count)))
            print(f"| {gates} random CX on {width} qubits | {cells} |", flush=True)


def report_routing(folder: Path) -> None:
    device = CouplingMap.from_heavy_hex(5)
    circuits = [
        load(path) for path in sorted(folder.iterdir()) if path.suffix in (".qasm", ".real")
    ]
    circuits = [c for c in circuits if c.num_qubits <= device.size() and len(c) <= MAX_ROUTED_GATES]
    for gate in ("cx", "cz", "ecr"):
        ratios, seconds = [], [0.0, 0.0]
        for circuit in circuits:
            counts = []
            for index, method in enumerate((None, "revopt")):
                start = time.process_time()
                result = transpile(
                    circuit, coupling_map=device, basis_gates=[gate, "rz", "sx", "x"],
                    optimization_level=2, optimization_method=method, seed_transpiler=1,
                )  # fmt: skip
                seconds[index] += time.process_time() - start
                counts.append(max(result.count_ops().get(gate, 0), 1))
            ratios.append(counts[1] / counts[0])
        print(
            f"| {folder.name} | {len(ratios)} | {gate} | {geometric_mean(ratios):.3f} | "
            f"{min(ratios):.3f} | {max(ratios):.3f} | {seconds[1] / seconds[0]:.1f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="measure routing, not matrices")
    folders = parser.parse_args().folders
    if not folders:
        report_matrices()
        return
    print("| folder | circuits | gate | mean ratio | best | worst | time ratio |")
    for folder in folders:
        report_routing(folder)


if __name__ == "__main__":
    main()
