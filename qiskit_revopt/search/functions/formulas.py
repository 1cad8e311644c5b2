"""Builders for an oracle that is given by a formula: from its structure, and its table."""

from collections.abc import Iterator

from ...core.errors import LimitError
from ...core.functions.formulas import Oracle
from ...core.functions.lookup import Lookup, Signs
from ...core.gates import Gate, inverted
from ...core.gf2.bits import set_bits
from ...synthesis.boolean.linearisation import linearised_formula
from ...synthesis.boolean.xor_and_graph import oracle_gates
from .site import Gates, Site, builder

# The table is always tried up to the first width. Up to the second it is tried if it is nearly
# constant, as for a hard search problem, or as a last resort.
_QUICK_TABLE, _MAX_TABLE = 14, 22
_MAX_WORK = 200_000


@builder("fewer variables", Oracle)
def _on_fewer_lines(oracle: Oracle, site: Site) -> Iterator[Gates]:
    change, simpler = _linearised(oracle, site)
    if simpler.support.bit_count() < oracle.num_inputs:
        yield [*change, _narrowed(simpler), *inverted(change)]


@builder("XOR-AND graph", Oracle)
def _by_structure(oracle: Oracle, site: Site) -> list[Gates]:
    def built() -> Iterator[Gates]:
        change, simpler = _linearised(oracle, site)
        target = oracle.num_inputs if oracle.flips else None
        work = min(_MAX_WORK, 64 * oracle.size + (1 << oracle.num_inputs) // 64)
        for each, around in {simpler: change, oracle: []}.items():
            formula = each.formula(after=site.num_lines - oracle.num_inputs)
            gates = oracle_gates(formula, target, site.clean, work)
            if gates is not None:
                yield [*around, *gates, *inverted(around)]

    key = "graph", oracle, site.num_clean, site.num_dirty
    return [] if _is_only_narrowed(oracle, site) else site.context.once(key, lambda: [*built()])


@builder("formula's table", Oracle)
def _by_table(oracle: Oracle, site: Site) -> Iterator[Gates]:
    width = oracle.num_inputs
    if _is_only_narrowed(oracle, site):
        return
    is_built = bool([*_on_fewer_lines(oracle, site), *_by_structure(oracle, site)])
    if width <= _MAX_TABLE:
        bits = oracle.formula().table(width)
        is_sparse = min(ones := int(bits.sum()), len(bits) - ones) <= oracle.size
        if width <= _QUICK_TABLE or is_sparse or not is_built:
            values = tuple(bits.tolist())
            table = Lookup(width, 1, values) if oracle.flips else Signs(width, values)
            yield [table.on(range(oracle.num_lines))]
    elif not is_built:
        raise LimitError(
            f"an oracle on {width} variables, with {site.num_clean} clean and {site.num_dirty} "
            f"other spare qubits, needs over {_MAX_WORK:,} steps; add idle qubits to the circuit"
        )


def _linearised(oracle: Oracle, site: Site) -> tuple[list[Gate], Oracle]:
    def linearised() -> tuple[list[Gate], Oracle]:
        change, simpler = linearised_formula(oracle.formula())
        return change, Oracle.of(oracle.num_inputs, simpler, oracle.flips)

    return site.context.once(("linearised", oracle), linearised)


def _is_only_narrowed(oracle: Oracle, site: Site) -> bool:
    """Whether the formula on fewer lines leaves the other builders nothing to find."""
    change, simpler = _linearised(oracle, site)
    is_narrower = simpler.support.bit_count() < oracle.num_inputs
    return is_narrower and (not change or oracle.num_inputs > _QUICK_TABLE)


def _narrowed(oracle: Oracle) -> Gate:
    """Return the oracle on just the lines it reads. The others can be borrowed."""
    read, formula = list(set_bits(oracle.support)), oracle.formula()
    moved = formula.substituted(dict(zip(read, formula.graph.lines, strict=False)))
    target = range(oracle.num_inputs, oracle.num_lines)
    return Oracle.of(len(read), moved, oracle.flips).on([*read, *target])
