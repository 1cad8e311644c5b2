import random
from itertools import product

import numpy as np
import pytest

from qiskit_revopt.phases.t_count.polynomial_products import with_fast_product
from qiskit_revopt.phases.t_count.todd import odd_parities
from tests.support_lowered import cubic_sums


def product_parities(first, second, outputs):
    """The T gates of one CCZ for each two coefficients; ``outputs`` gives each degree's parity."""
    cells = product(enumerate(first), enumerate(second))
    triples = [(1 << a, 1 << b, outputs[i + j]) for (i, a), (j, b) in cells]
    every = [p for a, b, c in triples for p in (a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c)]
    return sorted(odd_parities(every))


@pytest.mark.parametrize(
    ("height", "width", "cyclic", "products"),
    [(5, 5, False, 14), (9, 4, False, 21), (7, 7, True, 22)],
)
def test_a_polynomial_product_takes_few_products_on_any_lines(height, width, cyclic, products):
    count = height if cyclic else height + width - 1
    lines = random.Random(0).sample(range(height + width + count), height + width + count)
    outputs = [1 << lines[height + width + k % count] for k in range(height + width - 1)]
    parities = product_parities(lines[:height], lines[height : height + width], outputs)
    result = with_fast_product(parities)
    assert (cubic_sums(result, len(lines)) == cubic_sums(parities, len(lines))).all()
    assert len(result) <= 7 * products


def test_other_forms_are_no_product():
    parities = np.random.default_rng(0).integers(1, 1 << 12, 80)
    assert with_fast_product(parities.tolist()) is None
