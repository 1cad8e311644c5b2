"""What ``verify=True`` proves, how long it takes, and whether a planted fault can pass it.

    python -m benchmarks.proofs FOLDER_OR_FILE... [--efforts 1 2 3] [--cost t] [--every 4]
    python -m benchmarks.proofs FOLDER_OR_FILE... --target heavy_hex
    python -m benchmarks.proofs FOLDER_OR_FILE... --faults 2000

A fault is one gate or phase, planted in the result of one step. Its link of the proof must fail.
"""

import argparse
import random
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import numpy as np
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap

from qiskit_revopt import RevoptError, generate_pass_manager, optimize
from qiskit_revopt.api.proofs import Promise, Proof
from qiskit_revopt.core.errors import InputError, ProofError
from qiskit_revopt.core.gates import OPAQUE, S_ANGLE, T_ANGLE, Z_ANGLE, cnot, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.verification.steps.replay import Step

from .harness.cases import cases_in
from .harness.targets import BASES

Call = Callable[..., QuantumCircuit]
# Two waypoints in a row, the proof that they belong to, and its promise.
Link = tuple[Step, Step, Proof, Promise]


def call_for(circuit: QuantumCircuit, effort: int, arguments: argparse.Namespace) -> Call:
    if arguments.target is None:
        options = {"cost": arguments.cost, "helper_lines": "auto" if arguments.helpers else 0}
        return partial(optimize, circuit, effort=effort, allow=arguments.allow, **options)
    distance = next(d for d in range(5, 99, 2) if 5 * d * d - 2 * d - 1 >= 2 * circuit.num_qubits)
    is_routed = arguments.target == "heavy_hex"
    manager = partial(
        generate_pass_manager,
        effort,
        basis_gates=BASES[arguments.target],
        coupling_map=CouplingMap.from_heavy_hex(distance) if is_routed else None,
        qubits_initially_zero=False,
        seed_transpiler=1,
    )
    return lambda verify: manager(verify=verify).run(circuit)


def timed(call: Call) -> tuple[float, float, str]:
    """Return the CPU seconds of the search and of the proof, and the error if there is one."""
    starts, begin, error = [time.process_time()], Proof.__init__, ""

    def starting(*arguments: Any) -> None:
        starts.append(time.process_time())
        begin(*arguments)

    with patch.object(Proof, "__init__", starting):
        try:
            call(verify=True)
        except ProofError as failure:
            error = str(failure)
    return starts[1] - starts[0], time.process_time() - starts[1], error


def links_of(call: Call) -> list[Link]:
    """Return the links of a call's proof, those within parts too, that assume nothing."""
    links = []

    def collect(proof: Proof, steps: Sequence[Step], promise: Promise) -> None:
        readable = [step for step in steps if step.network is not None]
        links.extend((a, b, proof, promise) for a, b in pairwise(readable) if len(gates_of(b)))
        for part in (part for step in steps for part in step.parts):
            collect(proof, part.steps, promise)

    with patch.object(Proof, "require", collect), suppress(InputError):  # it may have no result
        call(verify=True)
    return [link for link in links if passes(*link) and is_unitary(gates_of(link[1]))]


def gates_of(step: Step) -> Network:
    return step.network or Network.from_gates(0)


def is_unitary(network: Network) -> bool:
    """Beside a measurement or a zero line, a changed gate need not be a fault."""
    has_matrices = all(gate.opaque.matrix for gate in network if gate.opaque)
    return has_matrices and network.wires.min() >= 0


def passes(first: Step, second: Step, proof: Proof, promise: Promise) -> bool:
    width = 1 + max(int(gates_of(step).wires.max(initial=0)) for step in (first, second))
    try:
        proof.require([Step("", first.read), Step("", second.read)], Promise(width))
    except ProofError:
        return False
    return True


def with_fault(network: Network, draw: random.Random) -> Network:
    """Drop or add one gate, or add a phase. On all inputs, each changes the unitary."""
    gates, at = list(network), draw.randrange(len(network))
    lines = np.unique(network.wires).tolist()
    line, other = draw.sample(lines, 2) if len(lines) > 1 else (lines[0], lines[0] + 1)
    angle = draw.choice([Z_ANGLE, S_ANGLE, T_ANGLE, T_ANGLE >> 10])
    added = [toffoli(line), cnot(line, other), phase(angle, [line]), phase(angle)]
    is_plain = gates[at].kind != OPAQUE and (gates[at].targets or gates[at].angle > 1 << 40)
    if is_plain and gates[at].angle < 2 * Z_ANGLE - (1 << 40) and draw.random() < 0.4:
        del gates[at]
    else:
        gates.insert(at, draw.choice(added))
    return network.with_gates(gates)


def plant_faults(calls: Sequence[Call], count: int, seed: int) -> int:
    """Print how many faults were planted in each kind of step; return how many passed."""
    draw, by_step = random.Random(seed), dict[str, list[Link]]()
    for link in (link for call in calls for link in links_of(call)):
        by_step.setdefault(link[1].name, []).append(link)
    planted, passed = Counter[str](), Counter[str]()
    for name in draw.choices(sorted(by_step), k=count):
        first, second, *rest = draw.choice(by_step[name])
        faulty = Step(name, partial(with_fault, gates_of(second), random.Random(draw.random())))
        planted[name] += 1
        passed[name] += passes(first, faulty, *rest)
    for name in sorted(planted):
        print(f"{name or '(unnamed)':36}{planted[name]:6} planted{passed[name]:6} passed")
    print(f"{count} faults in {len(planted)} kinds of step: {passed.total()} passed")
    return passed.total()


def circuits_of(arguments: argparse.Namespace) -> Iterator[tuple[str, QuantumCircuit]]:
    for path in arguments.paths:
        cases = [c for c in cases_in(path, "cx") if any(fnmatch(c.name, g) for g in arguments.only)]
        for case in cases[:: arguments.every]:
            if (circuit := case.build()).size() <= arguments.max_gates:
                yield case.name, circuit


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--efforts", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--cost", default="cx")
    parser.add_argument("--helpers", action="store_true", help='use helper_lines="auto"')
    parser.add_argument("--allow", nargs="+", default=[])
    parser.add_argument("--target", choices=BASES, help="run the pass manager, at these levels")
    parser.add_argument("--only", nargs="+", default=["*"], metavar="GLOB")
    parser.add_argument("--every", type=int, default=1, metavar="N")
    parser.add_argument("--max-gates", type=int, default=sys.maxsize)
    parser.add_argument("--faults", type=int, default=0, metavar="N")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args(argv)
    circuits, failures = list(circuits_of(arguments)), 0
    if arguments.faults:
        calls = [
            call_for(c, effort, arguments) for _, c in circuits for effort in arguments.efforts
        ]
        return int(plant_faults(calls, arguments.faults, arguments.seed) > 0)
    for effort in arguments.efforts:
        timed(call_for(min((c for _, c in circuits), key=len), effort, arguments))  # loads kernels
        ratios, proved = [], 0
        for name, circuit in circuits:
            try:
                search, proof, error = timed(call_for(circuit, effort, arguments))
            except RevoptError as refusal:
                print(f"{name:28} has no result: {refusal}")
                continue
            print(f"{name:28}{search:8.2f} s{proof:8.2f} s  {error or 'proved'}", flush=True)
            ratios.append(proof / search)
            proved += not error
        failures += len(ratios) - proved
        print(
            f"effort {effort}: {proved} of {len(ratios)} proved; the proof takes "
            f"{median(ratios):.2f} times the search as a median, and at most {max(ratios):.1f}"
        )
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
