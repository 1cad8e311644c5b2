"""Qiskit's arithmetic gates, each as its ``Operator`` defines it."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

from qiskit.circuit import library

from ...core.functions.arithmetic import Addition, Comparison, Term
from ...core.functions.base import Function
from .registry import recogniser


def _binary(lines: Iterable[int]) -> tuple[Term, ...]:
    return tuple(((line,), 1 << bit) for bit, line in enumerate(lines))


@recogniser(library.ModularAdderGate, library.HalfAdderGate)
def adder(gate: Any) -> Function:
    """A carry-out qubit is just the register's top bit."""
    bits = gate.num_state_qubits
    return Addition(bits, gate.num_qubits - bits, _binary(range(bits)))


@recogniser(library.FullAdderGate)
def full_adder(gate: Any) -> Function:
    size = gate.num_state_qubits + 1
    return Addition(size, size, (((0,), 1), *_binary(range(1, size))))


@recogniser(library.MultiplierGate)
def multiplier(gate: Any) -> Function:
    bits = gate.num_state_qubits
    terms = tuple(((i, bits + j), 1 << i + j) for i in range(bits) for j in range(bits))
    return Addition(2 * bits, gate.num_result_qubits, terms)


@recogniser(library.WeightedSumGate)
def weighted_sum(gate: Any) -> Function | None:
    weights = gate.params
    if len(weights) != gate.num_state_qubits:
        return None
    if not all(isinstance(weight, Real) and weight % 1 == 0 for weight in weights):
        return None
    terms = tuple(((line,), int(weight)) for line, weight in enumerate(weights))
    return Addition(len(weights), gate.num_sum_qubits, terms)


@recogniser(library.IntegerComparatorGate)
def comparator(gate: Any) -> Function:
    width = gate.num_qubits - 1
    return Comparison(width, math.ceil(min(max(gate.value, 0), 1 << width)), not gate.geq)
