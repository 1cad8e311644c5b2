from qiskit_revopt.lowering.cascades.rotations import shape_of
from qiskit_revopt.synthesis.permutations.cascade import SingleTarget, line_tables


def test_a_rotation_flips_where_its_function_holds_on_the_lines_it_reads():
    x = line_tables(5)
    shape = shape_of(SingleTarget(2, x[0] & x[4]), 5)
    assert (shape.target, shape.controls, shape.ones, shape.is_cube) == (2, [0, 4], [3], True)


def test_a_product_of_parities_offers_a_cnot_inside_one_of_them():
    x = line_tables(7)
    shape = shape_of(SingleTarget(6, (x[0] ^ x[1]) & (x[2] ^ x[3]) & (x[4] ^ x[5])), 7)
    assert sorted(shape.best_shear) in ([0, 1], [2, 3], [4, 5])
