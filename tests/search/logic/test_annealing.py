from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import QUANTUM
from qiskit_revopt.core.gates import (
    BLOCKING,
    NEGATIVE,
    OPAQUE,
    PHASE,
    SWAP,
    VDG,
    Gate,
    H,
    Opaque,
    V,
    X,
    cnot,
    toffoli,
)
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.runtime.progress import Progress
from qiskit_revopt.search.logic.annealing import annealed
from qiskit_revopt.verification.equivalence import check_networks
from tests.support import COST_MODELS, changed, context, networks, permutation, same_unitary


def anneal(network, work=200_000, **options):
    return annealed(network, work, context(**{"cost": QUANTUM, **options}), Progress("", 1))


@given(
    networks(max_lines=6, max_gates=24, kinds=(X, X, X, X, X, SWAP, V, VDG, PHASE, H)),
    st.sampled_from(sorted(COST_MODELS)),
    st.booleans(),
)
def test_the_unitary_is_kept_and_the_cost_never_rises(network, name, negative_controls):
    cost, network = COST_MODELS[name], network.with_phase(12345)
    result = anneal(network, cost=cost, negative_controls=negative_controls)
    assert same_unitary(result, network)
    assert cost.of(result) <= cost.of(network)


@given(networks(min_lines=4, max_lines=6, max_gates=20, negative_controls=False))
def test_positive_controls_stay_positive(network):
    assert not (anneal(network, negative_controls=False).roles == NEGATIVE).any()


def test_a_parity_of_controls_takes_one_wide_gate():
    network = Network.from_gates(8, [toffoli(7, (0, 1, 2, last)) for last in (3, 4, 5, 6)])
    result = anneal(network)
    assert permutation(result) == permutation(network)
    assert QUANTUM.of(result) <= 26 + 6


def test_a_shared_factor_goes_onto_a_dirty_line():
    gates = [toffoli(8, (0, 1, 2, 3, 4, 5)), toffoli(8, (0, 1, 2, 3, 6, 7)), cnot(9, 10)]
    network = Network.from_gates(11, gates)
    result = anneal(network, 2_000_000)
    assert permutation(result) == permutation(network)
    assert QUANTUM.of(result) == 2 * 38 + 4 * 5 + 1 < QUANTUM.of(network)


def test_a_measured_line_is_never_borrowed():
    measure = Gate(OPAQUE, (9,), opaque=Opaque("measure", (BLOCKING,)))
    gates = [cnot(0, 9), measure, toffoli(8, (0, 1, 2, 3, 4, 5)), toffoli(8, (0, 1, 2, 3, 6, 7))]
    result = anneal(Network.from_gates(10, gates), 2_000_000)
    assert [gate for gate in result if 9 in gate.wires] == gates[:2]


@pytest.mark.parametrize("width", [62, 63, 64, 65, 200])
def test_any_width(width):
    gates = [toffoli(width - 1, range(width - 1))]
    for low in range(width - 4):
        gates += (
            toffoli(low + 4, (low, low + 1, low + 2)),
            toffoli(low + 4, (low, low + 1, low + 3)),
        )
    network = Network.from_gates(width, gates)
    result = anneal(network)
    assert check_networks(network, result)
    assert QUANTUM.of(result) <= QUANTUM.of(network) - 4 * width


def test_the_seed_decides_and_the_executor_does_not():
    random = np.random.default_rng(2)
    lines = [random.permutation(6)[: random.integers(2, 5)].tolist() for _ in range(2500)]
    network = Network.from_gates(6, [toffoli(each[0], each[1:]) for each in lines])
    options = context(cost=QUANTUM, seed=5)

    def run(options):
        return annealed(network, 26_000_000, options, Progress("", 1))

    with ThreadPoolExecutor(2) as executor:
        assert run(changed(options, executor=executor)) == run(options)
    assert anneal(network, seed=1) != anneal(network, seed=2)
