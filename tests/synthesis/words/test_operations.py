import operator

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.synthesis.words import operations
from qiskit_revopt.synthesis.words.word import added
from tests.support_words import values_of, words

OFFSETS = st.integers(-20, 12)


@pytest.mark.parametrize(
    ("operation", "python"),
    [
        (operations.difference, operator.sub),
        (operations.product, operator.mul),
        (operations.bitwise_and, operator.and_),
        (operations.bitwise_or, operator.or_),
        (operations.bitwise_xor, operator.xor),
        (lambda logic, a, _: operations.magnitude(logic, a), lambda a, _: abs(a)),
        (lambda logic, a, _: operations.bit_count(logic, a), lambda a, _: a.bit_count()),
        (lambda logic, a, _: operations.bit_length(logic, a), lambda a, _: a.bit_length()),
    ],
)
@settings(max_examples=15)
@given(i=OFFSETS, j=OFFSETS)
def test_values_and_bounds_for_any_signs(operation, python, i, j):
    logic, a, b = words(3, 3)
    found = operation(logic, added(logic, a, i), added(logic, b, j))
    assert values_of(logic, found) == [python(x % 8 + i, x // 8 + j) for x in range(64)]


@given(OFFSETS, OFFSETS, st.integers(0, 2))
def test_division_rounds_down(i, j, width):
    logic, a, b = words(4, width)
    divisor = added(logic, operations.product(logic, b, 2), 2 * j + 1 if width else j or 1)
    quotient, rest = operations.quotient_and_remainder(logic, added(logic, a, i), divisor)
    found = zip(values_of(logic, quotient), values_of(logic, rest), strict=True)
    divisors = values_of(logic, divisor)
    assert list(found) == [divmod(x % 16 + i, d) for x, d in enumerate(divisors)]
