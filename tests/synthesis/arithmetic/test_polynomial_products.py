import pytest

from qiskit_revopt.synthesis.arithmetic.polynomial_products import fast_products


@pytest.mark.parametrize(
    ("height", "width", "most"), [(2, 2, 3), (3, 2, 5), (4, 4, 9), (5, 9, 22), (32, 32, 162)]
)
def test_few_products_add_up_to_the_table(height, width, most):
    rows, columns = list(range(height)), list(range(height, height + width))
    table = {(a, b): 1 << a + b for a in rows for b in columns}
    products = fast_products(table, rows, columns)
    assert len(products) <= most
    for (a, b), expected in table.items():
        for first, second, vector in products:
            expected ^= vector * (first >> a & second >> b & 1)
        assert not expected


def test_another_bilinear_map_is_declined():
    rows, columns = [0, 1, 2], [3, 4, 5]
    assert not fast_products({(a, b): 1 << 3 * a + b for a in rows for b in columns}, rows, columns)
