"""Descriptions of gates that read a table."""

from dataclasses import dataclass
from math import isqrt

from ..gates import BLOCKING, DIAGONAL, X_TYPE
from .base import Function

# Controls join a table's address up to this width; past it, they go on each gate.
_MAX_CONTROLLED_INPUTS = 16


@dataclass(frozen=True)
class Lookup(Function):
    """Takes ``x, y`` to ``x, y ^ values[x]``. The inputs come first."""

    num_inputs: int
    num_outputs: int
    values: tuple[int, ...]

    @property
    def roles(self) -> tuple[int, ...]:
        return (DIAGONAL,) * self.num_inputs + (X_TYPE,) * self.num_outputs

    @property
    def max_ands(self) -> int:
        return self.max_helpers + 2 * isqrt(len(self.values) * (self.num_outputs + 1))

    def controlled(self, count: int) -> "Lookup | None":
        if self.num_inputs + count > _MAX_CONTROLLED_INPUTS:
            return None
        return Lookup(self.num_inputs + count, self.num_outputs, _gated(self.values, count))

    def power(self, exponent: int) -> "Lookup":
        if exponent % 2:
            return self
        return Lookup(self.num_inputs, self.num_outputs, (0,) * len(self.values))


@dataclass(frozen=True)
class Unlookup(Function):
    """``lookup``, where its outputs are known to hold its value, and so end at zero."""

    lookup: Lookup

    @property
    def roles(self) -> tuple[int, ...]:
        return (DIAGONAL,) * self.lookup.num_inputs + (BLOCKING,) * self.lookup.num_outputs

    @property
    def max_ands(self) -> int:
        return self.lookup.max_ands


@dataclass(frozen=True)
class Signs(Function):
    """Negates each state ``x`` whose ``values[x]`` is 1."""

    num_inputs: int
    values: tuple[int, ...]

    @property
    def roles(self) -> tuple[int, ...]:
        return (DIAGONAL,) * self.num_inputs

    def controlled(self, count: int) -> "Signs | None":
        if self.num_inputs + count > _MAX_CONTROLLED_INPUTS:
            return None
        return Signs(self.num_inputs + count, _gated(self.values, count))

    def power(self, exponent: int) -> "Signs":
        return self if exponent % 2 else Signs(self.num_inputs, (0,) * len(self.values))


def _gated(values: tuple[int, ...], count: int) -> tuple[int, ...]:
    gated = [0] * (len(values) << count)
    gated[(1 << count) - 1 :: 1 << count] = values
    return tuple(gated)
