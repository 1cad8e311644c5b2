"""Toffoli circuits of a bounded size by SAT.

After Große, Wille, Dueck and Drechsler, "Exact multiple control Toffoli network synthesis with
SAT techniques" (IEEE TCAD 28(5), 2009): each gate chooses a target and controls, and every row
of the truth table is run through the gates. The solver has a budget of conflicts, not of time.
"""

from contextlib import closing
from itertools import combinations, count

from ...core.gates import toffoli
from ...core.network import Array, Network
from ...core.runtime.sat_solver import SatSolver, at_most


def circuit_within(
    values: Array,
    max_gates: int,
    max_controls: int | None,
    *,
    negative_controls: bool,
    conflicts: int,
) -> Network | None:
    """Return at most ``max_gates`` gates that map ``x`` to ``values[x]``.

    ``None`` means that there are none, or that the budget ran out.

    Args:
        max_controls: A bound on the controls of all the gates together.
    """
    width = len(values).bit_length() - 1
    lines, unused = range(width), count(1)
    true = next(unused)
    targets, ones, zeros = (
        [[next(unused) for _ in lines] for _ in range(max_gates)] for _ in range(3)
    )
    clauses = [[true]]
    for target, one, zero in zip(targets, ones, zeros, strict=True):
        clauses += [[-a, -b] for a, b in combinations(target, 2)]
        for roles in zip(target, one, zero, strict=True):
            clauses += [[-a, -b] for a, b in combinations(roles, 2)]
        clauses += [] if negative_controls else [[-literal] for literal in zero]
    for source, image in enumerate(values.tolist()):
        state = [true if source >> line & 1 else -true for line in lines]
        for target, one, zero in zip(targets, ones, zeros, strict=True):
            fires, vetoes, after = (
                next(unused),
                [next(unused) for _ in lines],
                [next(unused) for _ in lines],
            )
            clauses.append([fires, *vetoes])
            for old, new, veto, t, p, n in zip(
                state, after, vetoes, target, one, zero, strict=True
            ):
                clauses += (
                    [-p, old, veto], [-n, -old, veto], [-veto, old, p], [-veto, -old, n],
                    [-veto, -fires],
                    [t, old, -new], [t, -old, new], [fires, old, -new], [fires, -old, new],
                    [-t, -fires, old, new], [-t, -fires, -old, -new],
                )  # fmt: skip
            state = after
        clauses += [[bit if image >> line & 1 else -bit] for line, bit in enumerate(state)]
    controls = [literal for gate in ones + zeros for literal in gate]
    if max_controls is not None and max_controls < len(controls):
        clauses += at_most(controls, max_controls, next(unused) - 1)

    with closing(SatSolver("Minisat22")) as solver:
        solver.add(clauses)
        if not solver.solve(conflicts=conflicts):
            return None
        model = set(solver.model())
    chosen = [
        [[line for line in lines if literals[line] in model] for literals in gate]
        for gate in zip(targets, ones, zeros, strict=True)
    ]
    return Network.from_gates(width, [toffoli(t[0], p, n) for t, p, n in chosen if t])
