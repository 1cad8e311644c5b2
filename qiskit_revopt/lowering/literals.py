"""Controls as integers: literal ``2 * line`` is the line, and ``2 * line + 1`` its complement."""

from collections.abc import Iterable, Sequence

from ..core.gates import Gate, X, toffoli


def literals_of(gate: Gate) -> list[int]:
    return [2 * line for line in gate.positive] + [2 * line + 1 for line in gate.negative]


def under(gate: Gate, literals: Iterable[int]) -> Gate:
    """Return ``gate`` with ``literals`` as its only controls."""
    ordered = sorted(literals)
    positive = tuple([literal >> 1 for literal in ordered if not literal & 1])
    negative = tuple([literal >> 1 for literal in ordered if literal & 1])
    return Gate(gate.kind, gate.targets, positive, negative, gate.angle)


def toggle(line: int, literals: Iterable[int]) -> Gate:
    return under(Gate(X, (line,)), literals)


def zeroed(literals: Iterable[int]) -> list[Gate]:
    """Return NOT gates after which the lines of ``literals`` are 0 wherever the literals held."""
    return [toffoli(literal >> 1) for literal in literals if not literal & 1]


def conditional_and(literals: Sequence[int], known: Sequence[int]) -> tuple[list[Gate], int]:
    """Return gates, and a literal that then is the AND of ``literals`` wherever ``known`` holds.

    The lines of two known literals are conditionally clean, and each AND written on them
    frees two more (Khattar and Gidney, arXiv:2407.17966). One Toffoli a further literal.
    """
    gates: list[Gate] = []
    joins = []
    position = 0
    while len(literals) - position > 1:
        pair = literals[position : position + 2]
        gates += [*zeroed(known[:1]), toggle(known[0] >> 1, pair)]
        joins.append((known[0] & ~1, known[1]))
        known, position = pair, position + 2
    result = literals[-1] if position < len(literals) else joins.pop()[0]
    for held, spare in reversed(joins):
        gates += [*zeroed([spare]), toggle(spare >> 1, [held, result])]
        result = spare & ~1
    return gates, result


def narrowed(literals: list[int], clean: list[int], width: int) -> tuple[list[Gate], list[int]]:
    """Return gates after which ``width`` literals stand for all, as far as clean lines allow."""
    gates: list[Gate] = []
    for index, line in enumerate(clean):
        if len(literals) <= width:
            break
        pair, rest = literals[:2], literals[2:]
        gates.append(toggle(line, pair))
        if index == len(clean) - 1 and len(rest) >= max(width, 2):
            kept = max(width - 2, 0)
            more, result = conditional_and(rest[kept:], pair)
            return gates + more, [2 * line, result, *rest[:kept]]
        literals = [2 * line, *rest]
    return gates, literals
