"""Template matching against the published figures, and against Qiskit's pass.

python -m benchmarks.templates [FOLDER]       # FOLDER holds RevLib's urf4_187.real
python -m benchmarks.templates --qiskit 5 8   # only the slow comparison, on these widths
"""

import argparse
import random
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import permutations, product
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import templates as qiskit_templates
from qiskit.transpiler.passes import TemplateOptimization

from qiskit_revopt import load, optimize, truth_table
from qiskit_revopt.core.costs import GATES
from qiskit_revopt.core.gates import BLOCKING, OPAQUE, Gate, Opaque
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.options import Options
from qiskit_revopt.passes import ExactTemplateMatching, TemplateMatching
from qiskit_revopt.rewriting.templates.arcs import Template
from qiskit_revopt.rewriting.templates.generator import generate, toffoli_gates, toffoli_templates
from qiskit_revopt.search.context import Context
from qiskit_revopt.search.logic.templates import apply_templates, apply_templates_exactly
from qiskit_revopt.search.tables.toffoli_networks import bidirectional
from qiskit_revopt.synthesis.permutations.transformation import transformation_based
from qiskit_revopt.transpiler.convert.emit import emit

# Rahman, Dueck and Horton (2013), table 1.
PUBLISHED_COUNTS = {2: 3, 5: 4, 6: 12, 7: 5, 8: 31, 9: 140, 10: 221, 11: 1061, 12: 1196}
PAPER_OPTIONS = Context.of(Options(cost=GATES, effort=1, negative_controls=False))

Word = tuple[Gate, ...]
Table = tuple[int, ...]


@cache
def gate_table(gate: Gate, num_lines: int) -> Table:
    mask = sum(1 << line for line in gate.positive)
    return tuple(x ^ (x & mask == mask) << gate.targets[0] for x in range(1 << num_lines))


def table_of(word: Iterable[Gate], num_lines: int = 3) -> Table:
    values = tuple(range(1 << num_lines))
    for gate in word:
        values = tuple(map(gate_table(gate, num_lines).__getitem__, values))
    return values


@cache
def minimal_circuits() -> dict[Table, Word]:
    """Return a minimal circuit for every function of three lines, by breadth-first search."""
    words: list[Word] = [()]
    found, gates = {table_of(()): words[0]}, toffoli_gates(3)
    for word in words:
        values = table_of(word)
        for gate in gates:
            if (table := tuple(map(gate_table(gate, 3).__getitem__, values))) not in found:
                found[table] = (*word, gate)
                words.append(found[table])
    return found


def rewrite_each(
    words: Sequence[Word], num_lines: int, rewrite: Callable[[Network], Network]
) -> list[Word]:
    """Rewrite many circuits in one call, with barriers between them, and check each result."""
    wall = Gate(OPAQUE, tuple(range(num_lines)), opaque=Opaque("barrier", (BLOCKING,) * num_lines))
    gates = [*toffoli_gates(num_lines), wall]
    index = {gate: i for i, gate in enumerate(gates)}
    joined = Network.from_gates(num_lines, gates).take(
        [index[gate] for word in words for gate in (*word, wall)]
    )
    result = rewrite(joined)
    ends = np.flatnonzero(result.kinds == OPAQUE).tolist()
    results = [result.gates[a + 1 : b] for a, b in zip([-1, *ends], ends, strict=False)]
    for old, new in zip(words, results, strict=True):
        if old != new and table_of(old, num_lines) != table_of(new, num_lines):
            raise RuntimeError(f"{old} became {new}")
    return results


def identities(num_lines: int, size: int) -> list[Word]:
    """Return every identity of ``size`` Toffoli gates."""
    gates = toffoli_gates(num_lines)
    halves = defaultdict(list)
    for word in product(gates, repeat=size // 2):
        halves[table_of(word, num_lines)].append(word[::-1])
    return [
        (*first, *second)
        for first in product(gates, repeat=size - size // 2)
        for second in halves.get(table_of(first, num_lines), ())
    ]


def unreduced_identities(words: Sequence[Word], num_lines: int) -> list[Word]:
    """Return the identities that the paper's classes do not remove altogether."""
    results = rewrite_each(
        words, num_lines, lambda n: apply_templates(n, PAPER_OPTIONS, modified=False)
    )
    return [word for word, result in zip(words, results, strict=True) if result]


def derived_template(word: Word) -> Template:
    """Close the shortest part of ``word`` that is not minimal with the inverse of a minimal one."""
    parts = (word[i : i + n] for n in range(len(word) + 1) for i in range(len(word) - n + 1))
    part = next(part for part in parts if len(minimal_circuits()[table_of(part)]) < len(part))
    return Template((*part, *minimal_circuits()[table_of(part)][::-1]))


def matched_exactly(words: Sequence[Word], library: Sequence[Template]) -> list[Word]:
    return rewrite_each(
        words, 3, lambda n: apply_templates_exactly(n, PAPER_OPTIONS, tuple(library)).network
    )


def mean_size(words: Iterable[Word]) -> str:
    return f"{fmean(map(len, words)):.4f}"


def report_completeness() -> None:
    for size in range(2, 7):
        words = identities(4, size)
        left = unreduced_identities(words, 4) if words else []
        print(f"identities of {size} gates on 4 lines: {len(words)}, not removed: {len(left)}")
        for word in left[:10]:
            print("   ", [(gate.positive, gate.targets[0]) for gate in word])


def report_counts(orders: int = 8) -> None:
    gates, counts = toffoli_gates(3), []
    for seed in range(orders):
        start = time.process_time()
        counts.append(Counter(len(template.gates) for template in generate(gates, 3, 12)))
        seconds = time.process_time() - start
        random.Random(seed).shuffle(gates)
    print(f"size, published, ours, range over {orders} search orders ({seconds:.1f} s each)")
    for size, published in PUBLISHED_COUNTS.items():
        row = [count[size] for count in counts]
        print(size, published, row[0], f"{min(row)}-{max(row)}")


def report_exact_matching() -> None:
    tables = list(permutations(range(8)))
    basic = [transformation_based(np.array(table)).to_network().gates for table in tables]
    print("basic:", mean_size(basic))
    for size in (6, 12):
        library = toffoli_templates(3, size)
        words = matched_exactly(basic, library)
        print(f"exact matching to size {size}:", mean_size(words))
    base, optimal = len(library), [len(minimal_circuits()[table]) for table in tables]
    while rows := [row for row, word in enumerate(words) if len(word) > optimal[row]]:
        derived = list(dict.fromkeys(derived_template(words[row]) for row in rows))
        library += sorted(derived, key=lambda template: len(template.gates))[:1000]
        results = matched_exactly([words[row] for row in rows], library)
        for row, result in zip(rows, results, strict=True):
            words[row] = result
    print(f"with {len(library) - base} derived templates, all optimal:", mean_size(words))


def report_classic_matching() -> None:
    words = [bidirectional(np.array(table)).to_network().gates for table in permutations(range(8))]
    print("bidirectional:", mean_size(words))
    for modified in (False, True):
        results = rewrite_each(
            words, 3, lambda n, m=modified: apply_templates(n, PAPER_OPTIONS, modified=m)
        )
        print(f"template matching, {modified=}, effort 1:", mean_size(results))


def random_circuit(num_lines: int, size: int, seed: int) -> QuantumCircuit:
    """Return gates drawn evenly from all NOT, CNOT and Toffoli gates."""
    gates = [gate for gate in toffoli_gates(num_lines) if len(gate.positive) < 3]
    return emit(Network.from_gates(num_lines, random.Random(seed).choices(gates, k=size)))


def timed(run: Callable[[Any], QuantumCircuit], circuit: QuantumCircuit) -> tuple[Any, float]:
    start = time.process_time()
    result = run(circuit)
    seconds = time.process_time() - start
    if not np.array_equal(truth_table(result), truth_table(circuit)):
        raise RuntimeError("a result differs from its input")
    return result, seconds


def report_random_circuits(count: int = 20) -> None:
    runs = {
        "optimize": lambda c: optimize(c, cost="gates", negative_controls=False),
        "exact matching to size 12": ExactTemplateMatching(
            [emit(Network.from_gates(3, t.gates)) for t in toffoli_templates(3, 12)], cost="gates"
        ),
    }
    for name, run in runs.items():
        results = [timed(run, random_circuit(3, 100, seed))[0] for seed in range(count)]
        optimal = sum(len(r) <= len(minimal_circuits()[tuple(truth_table(r))]) for r in results)
        print(f"random 100-gate circuits, {name}: {optimal} of {count} optimal")


def report_speed(path: Path) -> None:
    circuit = load(path)
    longer = circuit.copy()
    for _ in range(9):
        longer.compose(circuit, inplace=True)
    matchers = [TemplateMatching(cost="gates", negative_controls=False), TemplateMatching()]
    for matcher in (*matchers, ExactTemplateMatching(cost="gates")):
        matcher(random_circuit(3, 10, 0))
        for source in (circuit, longer):
            _, seconds = timed(matcher, source)
            print(f"{len(source)} gates: {seconds:.2f} s,", matcher.property_set["revopt"])


def report_qiskit(widths: Sequence[int]) -> None:
    names = [name for name in dir(qiskit_templates) if name.startswith("template_nct")]
    library = [getattr(qiskit_templates, name)() for name in names]
    ExactTemplateMatching([], cost="gates")(random_circuit(3, 10, 0))  # loads the kernels
    # Qiskit weighs gates by their quantum cost unless told otherwise.
    theirs = TemplateOptimization(library, user_cost_dict={"x": 1, "cx": 1, "ccx": 1})
    for width in widths:
        circuit = random_circuit(width, 100, width)
        ours = ExactTemplateMatching(library, cost="gates")
        for name, run in (("ours, indexing too", ours), ("ours", ours), ("Qiskit", theirs)):
            result, seconds = timed(run, circuit)
            print(f"{width} lines, {name}: {len(result)} gates, {seconds:.4f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--qiskit", nargs="+", type=int, metavar="LINES")
    arguments = parser.parse_args()
    if arguments.qiskit:
        report_qiskit(arguments.qiskit)
        return
    report_completeness()
    report_counts()
    report_exact_matching()
    report_classic_matching()
    report_random_circuits()
    if arguments.folder:
        report_speed(arguments.folder / "urf4_187.real")


if __name__ == "__main__":
    main()
