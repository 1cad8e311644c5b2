"""Run seeded random circuits through every pass, cost and level, and check each by ``Operator``.

    python -m benchmarks.fuzz 10000 --workers 2

A result fails if it is wrong, costs more than its input, or has more CX gates (T gates on
Clifford+T) than plain Qiskit's at that level. Each failure is printed as a script.
"""

import argparse
import sys
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from functools import partial
from multiprocessing import get_context
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from qiskit.transpiler import TranspilerError

from qiskit_revopt import RevoptError, check_equivalence, circuit_cost, passes
from qiskit_revopt.core.goal import GOALS

from .harness.random_circuits import built, random_source
from .harness.targets import BASES, Measurement

_IMPORTS = """\
from qiskit import transpile
from qiskit.transpiler import CouplingMap
from qiskit_revopt import optimize, passes"""
COSTS = [goal.name for goal in GOALS]
# Qiskit approximates on Clifford+T where there is no exact circuit.
_APPROXIMATION = 1e-4


class Route(NamedTuple):
    """One way through the package, as source code for the ``result``.

    Attributes:
        cost: The cost that it must not raise, or the ``Measurement`` field to hold to ``baseline``.
        baseline: Source code for plain Qiskit's result.
    """

    name: str
    call: str
    cost: str | None = None
    baseline: str | None = None


def all_routes() -> list[Route]:
    routes = [
        Route(f"{name}:{cost}", f"passes.{name}(cost={cost!r})(circuit)", cost)
        for name in passes.__all__
        for cost in (("cx", "t") if name == "ToffoliLowering" else COSTS)
    ]
    routes += [
        Route(f"optimize:{cost}:{effort}", f"optimize(circuit, {cost=}, {effort=}{helper})", cost)
        for cost in COSTS
        for effort in (1, 2, 3)
        # These two libraries have no odd permutation without a spare line.
        for helper in [", helper_lines=1" if cost in ("t", "ncv") else ""]
    ]
    for level in (1, 2, 3):
        for target, basis in BASES.items():
            plain = (
                f"transpile(circuit, basis_gates={basis}, optimization_level={level}, "
                "qubits_initially_zero=False, seed_transpiler=1"
            )
            ours = f'{plain}, init_method="revopt"'
            if target == "heavy_hex":  # its gates, on a device narrow enough for a matrix
                device = "coupling_map=CouplingMap.from_line(circuit.num_qubits)"
                call = f'{ours}, optimization_method="revopt", {device})'
                routes.append(Route(f"transpile:device:{level}", call))
            else:
                metric = "t" if target == "clifford_t" else "two_qubit"
                routes.append(Route(f"transpile:{target}:{level}", f"{ours})", metric, f"{plain})"))
    return routes


def _run(call: str, circuit: QuantumCircuit) -> QuantumCircuit:
    names: dict[str, Any] = {"circuit": circuit.copy()}
    exec(f"{_IMPORTS}\nresult = {call}", names)
    return names["result"]


def _error(expected: Any, result: QuantumCircuit) -> float:
    """Return the largest error on states whose added qubits are zero, which must stay so."""
    columns = Operator.from_circuit(result).data[:, : len(expected)]
    columns[: len(expected)] -= expected
    return float(np.abs(columns).max())


def _is_exact_in_clifford_t(source: str, circuit: QuantumCircuit) -> bool:
    wide = any(
        instruction.operation.num_qubits == circuit.num_qubits > 3 for instruction in circuit
    )
    return not wide and not any(word in source for word in (".r", "p(", "control(", ".sx"))


def _fault(route: Route, circuit: QuantumCircuit, expected: Any, judge: bool) -> str | None:
    """Return what is wrong with the route's result, if anything."""
    result = _run(route.call, circuit)
    error = _error(expected, result)
    if error > (_APPROXIMATION if "clifford_t" in route.name else 1e-7):
        return f"wrong by {error:.2g}"
    if judge and error < 1e-9 and not (verdict := check_equivalence(circuit, result)):
        return f"right, but check_equivalence says {verdict.status}"
    if route.baseline is not None and route.cost is not None:
        try:
            plain = _run(route.baseline, circuit)
        except TranspilerError:  # Qiskit tripped over a gate's name
            return None
        if _error(expected, plain) > _APPROXIMATION:  # Qiskit believed a gate's name
            return None
        before, after = (getattr(Measurement.of(c, 0), route.cost) for c in (plain, result))
    elif route.cost is not None:
        try:
            before = circuit_cost(circuit, route.cost)
        except RevoptError:  # the input has a gate that this cost does not price
            return None
        after = circuit_cost(result, route.cost)
    else:
        return None
    return f"worse: {before} became {after}" if after > before else None


def fuzz(seed: int, arguments: argparse.Namespace) -> list[tuple[str, str | None]]:
    """Return each route that this seed's circuit took, with the script of its failure, if any."""
    source = random_source(seed, arguments.max_qubits, arguments.max_gates)
    circuit = built(source)
    expected = Operator(circuit).data
    routes = [r for r in all_routes() if any(fnmatch(r.name, glob) for glob in arguments.only)]
    if arguments.routes_each:
        turns = range(seed * arguments.routes_each, (seed + 1) * arguments.routes_each)
        routes = list(dict.fromkeys(routes[turn % len(routes)] for turn in turns))
    outcomes = []
    for route in routes:
        # An approximated rotation has thousands of gates, too many for ``Operator``.
        if "clifford_t" in route.name and not _is_exact_in_clifford_t(source, circuit):
            continue
        try:
            fault = _fault(route, circuit, expected, arguments.checker)
        except Exception as error:
            fault = f"raised {type(error).__name__}: {error}"
        title = f"# seed {seed}, {route.name}: {fault}".replace("\n", " ")
        outcomes.append(
            (route.name, fault and f"{title}\n{source}\n{_IMPORTS}\nresult = {route.call}\n")
        )
    return outcomes


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.fuzz",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("count", type=int, help="how many circuits")
    add("--first-seed", type=int, default=0)
    add("--only", nargs="+", default=["*"], metavar="GLOB", help="routes, such as 'optimize:t:*'")
    add("--routes-each", type=int, metavar="N", help="take the routes in turn, N for each circuit")
    add("--max-qubits", type=int, default=6, choices=range(3, 10))
    add("--max-gates", type=int, default=24)
    add("--checker", action="store_true", help="check_equivalence must prove each result too")
    add("--workers", type=int, default=1)
    arguments = parser.parse_args(argv)
    names = [route.name for route in all_routes()]
    for glob in arguments.only:
        if not any(fnmatch(name, glob) for name in names):
            parser.error(f"no route matches {glob!r}; choose from {', '.join(names)}")
    start = time.perf_counter()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    runs: Counter[str] = Counter()
    failures: Counter[str] = Counter()
    with ProcessPoolExecutor(arguments.workers, get_context("spawn")) as pool:
        each = pool.map if arguments.workers > 1 else map
        for outcomes in each(partial(fuzz, arguments=arguments), seeds):
            for name, script in outcomes:
                runs[name] += 1
                if script:
                    failures[name] += 1
                    print(script, flush=True)
    for name, count in failures.items():
        print(f"{name}: {count} of {runs[name]} failed")
    print(
        f"{len(seeds)} circuits, {runs.total()} results on {len(runs)} routes, "
        f"{failures.total()} failures, {time.perf_counter() - start:.0f} s"
    )
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
