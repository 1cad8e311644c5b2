"""Candidates for an oracle that is given by a formula: from its structure, and its table."""

from collections.abc import Iterator

from ...core.bits import set_bits
from ...core.errors import LimitError
from ...core.formulas import Formula, Oracle, variable
from ...core.gates import Gate, inverted
from ...core.lookup import Lookup, Signs
from ...synthesis.linearisation import linearised_formula
from ...synthesis.xor_and_graph import oracle_gates
from .site import Candidate, Site, builder

# The table is always tried up to the first width. Up to the second it is tried if it is nearly
# constant, as for a hard search problem, or as a last resort.
_QUICK_TABLE, _MAX_TABLE = 14, 22
_MAX_WORK = 200_000


@builder(Oracle)
def candidates(oracle: Oracle, site: Site) -> Iterator[Candidate]:
    width, formula = oracle.num_inputs, oracle.formula
    change, simpler = linearised_formula(formula)
    is_built = simpler.support.bit_count() < width
    if is_built:
        yield [*change, _narrowed(oracle, simpler), *inverted(change)]
        if not change or width > _QUICK_TABLE:
            return
    target = width if oracle.flips else None
    work = min(_MAX_WORK, 64 * formula.size + (1 << width) // 64)
    for form, around in {simpler: change, formula: []}.items():
        if (gates := oracle_gates(form, target, site.num_lines, site.clean, work)) is not None:
            is_built = True
            yield [*around, *gates, *inverted(around)]
    if width <= _MAX_TABLE:
        bits = formula.table(width)
        is_sparse = min(ones := int(bits.sum()), len(bits) - ones) <= formula.size
        if width <= _QUICK_TABLE or is_sparse or not is_built:
            values = tuple(bits.tolist())
            table = Lookup(width, 1, values) if oracle.flips else Signs(width, values)
            yield from site.alternatives(table, range(oracle.num_lines), site.clean, site.dirty)
    elif not is_built:
        raise LimitError(
            f"an oracle on {width} variables, with {site.num_clean} clean and {site.num_dirty} "
            f"other spare qubits, needs over {_MAX_WORK:,} steps; add idle qubits to the circuit"
        )


def _narrowed(oracle: Oracle, formula: Formula) -> Gate:
    """Return the oracle for ``formula`` on just the lines it reads. The others can be borrowed."""
    read = list(set_bits(formula.support))
    moved = formula.substituted({line: variable(index) for index, line in enumerate(read)})
    target = range(oracle.num_inputs, oracle.num_lines)
    return Oracle(len(read), moved, oracle.flips).on([*read, *target])
