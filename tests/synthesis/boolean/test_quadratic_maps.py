from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.synthesis.boolean.quadratic_maps import fewest_products

sums = st.one_of(st.integers(1, 63), st.sampled_from([1, 2, 4, 8, 16, 32]))


def second_derivatives(products):
    def value(state):
        total = 0
        for a, b, vector in products:
            total ^= vector * ((a & state).bit_count() & (b & state).bit_count() & 1)
        return total

    return [
        value(1 << i | 1 << j) ^ value(1 << i) ^ value(1 << j) for i in range(6) for j in range(i)
    ]


@settings(max_examples=200)
@given(st.lists(st.tuples(sums, sums, st.integers(1, 7)), min_size=1, max_size=20))
def test_the_terms_of_degree_two_stay_in_three_products_for_each_output(products):
    fewest = fewest_products(tuple(products))
    assert second_derivatives(fewest) == second_derivatives(products)
    assert len(fewest) <= min(len(products), 3 * 3)
