"""A resource estimator's jobs, unitary and with erasure by measurement, beside known circuits.

python -m benchmarks.fault_tolerant FOLDER
python -m benchmarks.fault_tolerant FOLDER --only "qrom*" add32
python -m benchmarks.fault_tolerant FOLDER --wide 2048   # one controlled addition modulo a number

FOLDER holds fault_tolerant.py, with the jobs and their yardsticks. Toffoli gates are counted on the
result for ``cost="toffoli"``, and all else on that for ``cost="t"``. Every result is checked.
"""

import argparse
import random
import resource
import runpy
import time
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from qiskit import QuantumCircuit

from qiskit_revopt import check_equivalence, optimize, resources, simulate

MEASURED = ("measured_uncomputation",)
_SAMPLES = 16


def figures(circuit: QuantumCircuit, allow: tuple[str, ...], checks: Counter[str]) -> list[int]:
    """Return the qubits, Toffoli gates, T gates and T-depth."""
    work = [qubit for register in circuit.qregs if register.name == "work" for qubit in register]
    found = {}
    for cost in ("toffoli", "t"):
        result = optimize(circuit, cost=cost, helper_lines="auto", clean_qubits=work, allow=allow)
        # A job may erase by measurement itself, which is all that the checker is told here.
        status = check_equivalence(circuit, result, clean_qubits=work, allow=MEASURED).status
        if status == "different":
            raise AssertionError(f"the result for {cost} and {allow} is wrong")
        checks[status] += 1
        found[cost] = resources(result)
    return [found["t"].qubits, found["toffoli"].toffoli, found["t"].t, found["t"].t_depth]


def table(jobs: dict[str, Any], only: list[str]) -> None:
    print("| job | unitary | measured | known, measured | its source |\n" + "|---" * 5 + "|")
    checks, ratios = Counter[str](), []
    for name, job in jobs["JOBS"].items():
        if not any(fnmatch(name, glob) for glob in only):
            continue
        circuit = job()
        ours = [figures(circuit, allow, checks) for allow in ((), MEASURED)]
        cells = [" / ".join(map(str, each)) for each in ours]
        known = [each for each in jobs["BEST_KNOWN"][name] if each.model == "measured"]
        if best := min(known, key=lambda each: each.t, default=None):
            ratios.append(ours[1][2] / best.t)
            cells += [f"{best.qubits or '–'} / {best.toffoli} / {best.t}", best.source]
        print(f"| `{name}` | {' | '.join([*cells, '', ''][:4])} |", flush=True)
    print(f"\nqubits / Toffoli / T / T-depth; checks: {dict(checks)}")
    if ratios:
        print(f"measured T over known: {geometric_mean(ratios):.3f} on {len(ratios)} jobs")


def wide_addition(jobs: dict[str, Any], bits: int) -> None:
    draw = random.Random(bits)
    modulus = draw.getrandbits(bits) | 1 << bits - 1 | 1
    circuit = jobs["alone"](jobs["add_modulo"](bits, modulus).to_gate().control(annotated=True))
    work, start = range(1 + 2 * bits, circuit.num_qubits), time.process_time()
    result = optimize(circuit, cost="t", helper_lines="auto", clean_qubits=work, allow=MEASURED)
    built = time.process_time()
    cases = [(at & 1, draw.randrange(modulus), draw.randrange(modulus)) for at in range(_SAMPLES)]
    found = simulate(result, [on | a << 1 | b << bits + 1 for on, a, b in cases])
    if found != [on | a << 1 | (b + on * a) % modulus << bits + 1 for on, a, b in cases]:
        raise AssertionError("the result is wrong")
    t_gates = sum(result.count_ops()[name] for name in ("t", "tdg"))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    print(
        f"{result.num_qubits} qubits, {t_gates} T in {built - start:.0f} CPU s; "
        f"{_SAMPLES} samples in {time.process_time() - built:.0f} s; {megabytes} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", default=["*"], metavar="GLOB")
    parser.add_argument("--wide", type=int, metavar="BITS")
    arguments = parser.parse_args()
    jobs = runpy.run_path(str(arguments.folder / "fault_tolerant.py"))
    if arguments.wide:
        wide_addition(jobs, arguments.wide)
    else:
        table(jobs, arguments.only)


if __name__ == "__main__":
    main()
