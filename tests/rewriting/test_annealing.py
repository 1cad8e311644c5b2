import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import PHASE, H, X, cnot, toffoli
from qiskit_revopt.core.masks import mask_blocks
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.annealing import Annealer, _rewrite_pair, _Toffoli, row_energies
from tests.support import networks, permutation, same_unitary

ENERGIES = 10 + 10 * np.add.outer(np.arange(65), np.arange(65))


def annealed(network, temperature):
    [block] = mask_blocks(network, 100)
    annealer = Annealer(block.rows, (1 << len(block.lines)) - 1, ENERGIES, 8, 1)
    annealer.run(temperature, 0, 20_000)
    assert row_energies(annealer.best, ENERGIES).sum() <= row_energies(block.rows, ENERGIES).sum()
    return block.rebuilt(network, annealer.best)


@given(networks(min_lines=2, kinds=(X, X, X, H, PHASE)).filter(len), st.sampled_from([1, 8, 40]))
def test_the_unitary_is_kept_at_any_temperature(network, temperature):
    assert same_unitary(annealed(network, temperature).with_phase(network.phase), network)


def test_a_cnot_between_two_others_leaves_two():
    network = Network.from_gates(3, [cnot(0, 1), cnot(1, 2), cnot(0, 1)])
    assert len(annealed(network, 8)) == 2


def test_every_identity_holds():
    def gate(flips, ones, zeros):
        lines = [[i for i in range(7) if mask >> i & 1] for mask in (flips, ones, zeros)]
        assert not flips & (ones | zeros) and not ones & zeros
        return toffoli(*lines[0], *lines[1:])

    random, new, counts = np.random.default_rng(1), np.zeros((6, 3), dtype=np.int64), set()
    for _ in range(4000):
        roles = np.tile(random.integers(0, 3, 7), (2, 1))
        roles[1] = np.where(random.random(7) < 0.3, random.integers(0, 3, 7), roles[1])
        pair = []
        for row, target in zip(roles, random.integers(0, 2, 2).tolist(), strict=True):
            row[target] = 0
            pair.append(
                _Toffoli(1 << target, *(int((row == r) @ (1 << np.arange(7))) for r in (1, 2)))
            )
        count = _rewrite_pair(*pair, 127, int(random.integers(1 << 62)), new)
        if count:
            counts.add(count)
            old, made = (Network.from_gates(7, [gate(*row) for row in rows])
                         for rows in (pair, new[:count].tolist()))  # fmt: skip
            assert permutation(old) == permutation(made)
    assert counts == {1, 2, 3, 4, 6}
