"""Programs on a calibrated backend: two-qubit gates and chance of success, beside Qiskit level 3.

    python -m benchmarks.devices PROGRAMS.py [--backend FakeTorino] [--noisy NAME...]

The estimated success is the product of one minus each instruction's error. With ``--noisy`` those
programs also run in Aer under the backend's noise. Their measured success is the share of shots
whose outcome the ideal program gives, where it rules some out, and the fidelity is Hellinger's.
Needs qiskit-ibm-runtime and qiskit-aer.
"""

import argparse
import math
import time
from collections.abc import Sequence
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import hellinger_fidelity

from qiskit_revopt import generate_pass_manager
from qiskit_revopt.transpiler.stages.devices import failure_of

from .harness.cases import cases_in

_WAYS = {
    "init": {"init_method": "revopt"},
    "both": {"init_method": "revopt", "optimization_method": "revopt"},
    "sampling": {"init_method": "revopt_sampling", "optimization_method": "revopt"},
}


class Result(NamedTuple):
    circuit: QuantumCircuit
    gates: int
    failure: float
    seconds: float


def compiled(circuit: QuantumCircuit, backend: Any, way: str | None) -> Result:
    """Transpile in one of our ways at level 2, or with none as plain Qiskit at level 3."""
    start = time.process_time()
    if way == "manager":
        result = generate_pass_manager(2, backend, seed_transpiler=1).run(circuit)
    else:
        options = {"optimization_level": 3} if way is None else _WAYS[way]
        result = transpile(circuit, backend, seed_transpiler=1, **options)
    seconds = time.process_time() - start
    gates = sum(len(each.qubits) == 2 and not each.is_directive() for each in result.data)
    return Result(result, gates, failure_of(result, backend.target), seconds)


def noisy(circuit: QuantumCircuit, results: Sequence[Result], backend: Any, shots: int) -> str:
    """Return the measured success and the fidelity of each result."""
    from qiskit_aer import AerSimulator

    exact = AerSimulator(seed_simulator=1)
    plain = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
    ideal = exact.run(plain, shots=100_000).result().get_counts()
    device, cells = AerSimulator.from_backend(backend, seed_simulator=1), []
    likeliest = max(ideal.values())
    for result in results:
        counts = device.run(result.circuit, shots=shots).result().get_counts()
        hits = sum(count for key, count in counts.items() if 10 * ideal.get(key, 0) > likeliest)
        cells.append(
            f"success {hits / shots:.3f}, fidelity {hellinger_fidelity(ideal, counts):.3f}"
        )
    return "  measured: ours {}; Qiskit {}".format(*cells)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.devices",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("path", type=Path, help="a folder of circuits, or a .py file with PROGRAMS")
    add("--backend", default="FakeTorino", help="a class of qiskit_ibm_runtime.fake_provider")
    add("--way", choices=["manager", *_WAYS], default="manager", help="how we are called")
    add("--only", nargs="+", default=["*"], metavar="GLOB", help="names to run")
    add("--noisy", nargs="+", default=[], metavar="NAME", help="run these in Aer")
    add("--shots", type=int, default=4000)
    arguments = parser.parse_args(argv)
    if not arguments.path.exists():
        parser.error(f"{arguments.path} does not exist")
    from qiskit_ibm_runtime import fake_provider

    if not hasattr(fake_provider, arguments.backend):
        parser.error(f"qiskit-ibm-runtime has no {arguments.backend}")
    backend, ratios = getattr(fake_provider, arguments.backend)(), []
    print("program: two-qubit gates, success and seconds (Qiskit's); ratio of −ln(success)")
    for case in cases_in(arguments.path, "heavy_hex"):
        if any(fnmatch(case.name, pattern) for pattern in arguments.only):
            circuit = case.build()
            for way in () if ratios else (arguments.way, None):  # to load the kernels
                compiled(circuit, backend, way)
            ours, theirs = (compiled(circuit, backend, way) for way in (arguments.way, None))
            ratios.append(
                [max(a, 1e-9) / max(b, 1e-9) for a, b in zip(ours[1:], theirs[1:], strict=True)]
            )
            print(
                f"{case.name:26} {ours.gates:5} ({theirs.gates:5})"
                f"  {math.exp(-ours.failure):.3f} ({math.exp(-theirs.failure):.3f})"
                f"  {ours.seconds:.2f} ({theirs.seconds:.2f})  {ratios[-1][1]:.2f}",
                flush=True,
            )
            if case.name in arguments.noisy:
                print(noisy(circuit, (ours, theirs), backend, arguments.shots), flush=True)
    if not ratios:
        parser.error("no program was measured")
    gates, failure, seconds = map(geometric_mean, zip(*ratios, strict=True))
    worst = max(ratio[1] for ratio in ratios)
    print(
        f"gates {gates:.3f}, −ln(success) {failure:.3f} (at most {worst:.2f}), time {seconds:.2f}"
    )


if __name__ == "__main__":
    main()
