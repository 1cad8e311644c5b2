"""Candidates for an oracle that is given by a formula: from its structure, and its table."""

from collections.abc import Iterator

from ...core.errors import LimitError
from ...core.formulas import Oracle
from ...core.lookup import Lookup, Signs
from ...synthesis.xor_and_graph import oracle_gates
from .registry import Candidate, Site, builder

# The table is always tried up to the first width. Up to the second it is tried if it is nearly
# constant, as for a hard search problem, or as a last resort.
_QUICK_TABLE, _MAX_TABLE = 14, 22
_MAX_WORK = 200_000


@builder(Oracle)
def candidates(oracle: Oracle, site: Site) -> Iterator[Candidate]:
    width, formula = oracle.num_inputs, oracle.formula
    target = width if oracle.flips else None
    work = min(_MAX_WORK, 64 * formula.size + (1 << width) // 64)
    gates = oracle_gates(formula, target, site.num_lines, site.clean, work)
    if gates is not None:
        yield gates
    if width <= _MAX_TABLE:
        bits = formula.table(width)
        is_sparse = min(ones := int(bits.sum()), len(bits) - ones) <= formula.size
        if width <= _QUICK_TABLE or is_sparse or gates is None:
            values = tuple(bits.tolist())
            table = Lookup(width, 1, values) if oracle.flips else Signs(width, values)
            yield from site.alternatives(table, range(oracle.num_lines), site.clean, site.dirty)
    elif gates is None:
        raise LimitError(
            f"an oracle on {width} variables, with {site.num_clean} clean and {site.num_dirty} "
            f"other spare qubits, needs over {_MAX_WORK:,} steps; add idle qubits to the circuit"
        )
