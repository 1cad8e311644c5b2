"""Boolean functions as one graph of AND and XOR nodes, with structural hashing.

A *literal* is twice a node's number, plus one if it is negated. Node 0 is false.
"""

import random
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

from .bits import set_bits

FALSE, TRUE = 0, 1
LEAF, AND, XOR = range(3)


class Graph:
    """Nodes in the order of their making, so that each follows its two children.

    Attributes:
        support: For each node, a mask of the summed variables below it.
        named: The nodes that stand for a circuit's values, not for steps on the way to one.
    """

    def __init__(self) -> None:
        self.kinds, self.left, self.right, self.support = [LEAF], [FALSE], [FALSE], [0]
        self.leaves: list[int] = []
        self.named: set[int] = set()
        self._random = random.Random(0)
        # An XOR is known by the XOR of random 192-bit keys, so in any bracketing. In a graph
        # of any feasible size, two different XORs share a key with a chance below 2**-128.
        self._keys = [0]
        self._xors = {0: FALSE}
        self._ands: dict[tuple[int, int], int] = {}

    def leaf(self, support: int = 0) -> int:
        """Return a new input, or with a ``support`` bit a new summed variable."""
        self.leaves.append(len(self.kinds))
        return self._node(LEAF, FALSE, FALSE, support, self._random.getrandbits(192))

    def both(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a == FALSE or a == b ^ 1:
            return FALSE
        if a in (TRUE, b):
            return b
        if (a, b) not in self._ands:
            support = self.support[a >> 1] | self.support[b >> 1]
            self._ands[a, b] = self._node(AND, a, b, support, self._random.getrandbits(192))
        return self._ands[a, b]

    def differ(self, a: int, b: int) -> int:
        key = self._keys[a >> 1] ^ self._keys[b >> 1]
        support = self.support[a >> 1] | self.support[b >> 1]
        known = self._xors.get(key)
        # An equal node that reads further variables would tie them to this value.
        if known is None or self.support[known >> 1] & ~support:
            known = self._node(XOR, a & ~1, b & ~1, support, key)
        return known ^ (a ^ b) & 1

    def all_of(self, literals: Iterable[int]) -> int:
        return reduce(self.both, sorted(literals), TRUE)

    def parity(self, literals: Iterable[int]) -> int:
        return reduce(self.differ, sorted(literals), FALSE)

    def polynomial(self, literals: Sequence[int], monomials: Sequence[int]) -> int:
        """Return the XOR of products of ``literals``, each product given as a mask."""
        if len(monomials) <= 4:
            return self.parity(self.all_of(literals[i] for i in set_bits(m)) for m in monomials)
        top = max(monomials).bit_length() - 1
        without = self.polynomial(literals, [m for m in monomials if not m >> top])
        factor = self.polynomial(literals, [m ^ 1 << top for m in monomials if m >> top])
        return self.differ(without, self.both(literals[top], factor))

    def cone(self, literals: Iterable[int], support: int = 0) -> list[int]:
        """Return the nodes below ``literals`` in order; with ``support``, those that read it."""
        seen, stack = set(), [literal >> 1 for literal in literals]
        while stack:
            node = stack.pop()
            if node not in seen and (not support or self.support[node] & support):
                seen.add(node)
                stack += self.left[node] >> 1, self.right[node] >> 1
        return sorted(seen)

    def substituted(self, literals: Sequence[int], changes: Mapping[int, int]) -> list[int]:
        """Return ``literals`` with each leaf node in ``changes`` replaced by its literal."""
        supports = [self.support[leaf] for leaf in changes]
        image = dict(changes)

        def moved(literal: int) -> int:
            return image.get(literal >> 1, literal & ~1) ^ literal & 1

        for node in self.cone(literals, sum(supports) if all(supports) else 0):
            if self.kinds[node] != LEAF:
                combine = self.both if self.kinds[node] == AND else self.differ
                image[node] = combine(moved(self.left[node]), moved(self.right[node]))
        return [moved(literal) for literal in literals]

    def _node(self, kind: int, left: int, right: int, support: int, key: int) -> int:
        literal = self._xors[key] = 2 * len(self.kinds)
        self.kinds.append(kind)
        self.left.append(left)
        self.right.append(right)
        self.support.append(support)
        self._keys.append(key)
        return literal
