"""Erasing a line by measurement (Gidney, arXiv:1709.06648).

A line that holds f is measured after an H gate. Outcome 0 leaves it at zero. Outcome 1 leaves it
at one, and the sign (-1)**f on the other lines, which Z and CZ gates repair if f is quadratic.
Either outcome has amplitude 1/√2, whatever the state.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...core.gates import BLOCKING, DIAGONAL, OPAQUE, Gate, Opaque, toffoli
from ...core.network import Array, Network

# A product of at most two lines. The empty one is 1.
Monomial = tuple[int, ...]


@dataclass(frozen=True)
class Erasure:
    """The source of an opaque gate whose last wire holds the XOR of ``terms``, and ends at zero.

    Attributes:
        terms: Products of one or two of the other wires, by their positions.
    """

    terms: tuple[Monomial, ...]


def erasing(line: int, terms: Iterable[Monomial]) -> list[Gate]:
    """Return gates that bring ``line`` from the XOR of ``terms`` to zero."""
    odd: set[Monomial] = set()
    for term in terms:
        odd ^= {tuple(sorted(set(term)))}
    if all(len(term) < 2 for term in odd):
        return [toffoli(line, term) for term in sorted(odd)]
    read = sorted({wire for term in odd for wire in term})
    index = {wire: position for position, wire in enumerate(read)}
    local = tuple(sorted(tuple([index[wire] for wire in term]) for term in odd if term))
    erasure = Gate(OPAQUE, (*read, line), opaque=_opaque(local, len(read)))
    return [toffoli(line), erasure] if () in odd else [erasure]


def multiplied_out(gate: Gate) -> list[Monomial]:
    """Return the product of the two controls of ``gate`` as an XOR of monomials."""
    first, second = (
        [(line,)] if line in gate.positive else [(line,), ()] for line in gate.controls
    )
    return [u + v for u in first for v in second]


def erasure_of(gate: Gate) -> Erasure | None:
    source = None if gate.opaque is None else gate.opaque.source
    return source if isinstance(source, Erasure) else None


def erasures_in(network: Network) -> Array:
    """Return whether each gate is an erasure."""
    indices = [at for at, each in enumerate(network.opaques) if isinstance(each.source, Erasure)]
    return np.asarray((network.kinds == OPAQUE) & np.isin(network.args, indices))


@lru_cache(maxsize=256)
def _opaque(terms: tuple[Monomial, ...], num_read: int) -> Opaque:
    return Opaque("erasure", (DIAGONAL,) * num_read + (BLOCKING,), Erasure(terms))
