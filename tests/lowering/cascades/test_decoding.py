from qiskit_revopt.lowering.cascades.decoding import cheapest_sum


def test_the_solver_trades_many_cheap_vectors_for_one():
    assert cheapest_sum(0b111, [1, 2, 4, 7], [1, 1, 1, 2], rounds=0) == [0, 1, 2]
    assert cheapest_sum(0b111, [1, 2, 4, 7], [1, 1, 1, 2], rounds=2) == [3]
