import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import T
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, cnot, hadamard, inverted, toffoli
from qiskit_revopt.core.goal import FEWEST_T, FEWEST_TOFFOLIS
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.measured.temporary_ands import lower_with_measurement
from qiskit_revopt.synthesis.arithmetic.ripple_carry import takahashi_adder
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import networks
from tests.support_measured import same_action_from_zeros


def lowered(num_lines, gates, zeros, goal=FEWEST_T, **options):
    network = Network.from_gates(num_lines, gates)
    result = lower_with_measurement(network, goal, zeros, **options)
    assert same_action_from_zeros(result, network, zeros)
    return result


@pytest.mark.parametrize("shallow", [False, True])
@pytest.mark.parametrize("negative", [(), (0,), (1,), (0, 1)])
def test_a_pair_and_a_lone_gate_take_four_t(negative, shallow):
    gate = toffoli(2, {0, 1}.difference(negative), negative)
    assert T.of(lowered(4, [gate, cnot(2, 3), gate], [2], shallow=shallow)) == 4
    assert T.of(lowered(4, [gate], [3], shallow=shallow)) == 4
    assert T.of(lowered(3, [gate], [], shallow=shallow)) == 7


def test_a_pair_spans_any_gates_that_restore_its_factors():
    gate, shear = toffoli(2, [0, 1]), cnot(0, 1)
    middle = [hadamard(3), cnot(2, 3), cnot(3, 0), hadamard(4), cnot(3, 0), shear]
    assert T.of(lowered(5, [gate, *middle, toffoli(2, [0], [1])], [2])) == 4


def test_a_changed_factor_is_no_pair():
    gate = toffoli(2, [0, 1])
    assert "measure" not in emit(lowered(3, [gate, hadamard(0), gate], [2])).count_ops()


@pytest.mark.parametrize(("spare", "ands"), [(5, 5), (4, 6), (1, 9)])
def test_each_spare_line_saves_an_and_of_an_adder_in_place(spare, ands):
    gates, zeros = takahashi_adder(range(6), range(6, 11)), range(11, 11 + spare)
    assert T.of(lowered(11 + spare, gates, zeros)) == 4 * ands
    toffolis = emit(lowered(11 + spare, gates, zeros, FEWEST_TOFFOLIS)).count_ops()["ccx"]
    assert toffolis == max(ands - 1, 5)


@given(
    st.lists(networks(5, 5, 5, kinds=(X, X, X, SWAP, PHASE, H, V)), min_size=2, max_size=2),
    st.sets(st.integers(0, 4), max_size=3),
    st.integers(0, 3),
    st.sampled_from([FEWEST_T, FEWEST_TOFFOLIS]),
    st.booleans(),
)
def test_any_mirrored_network_keeps_its_action(parts, zeros, spare, goal, shallow):
    outer, inner = (list(part) for part in parts)
    gates = [*outer, *inner, *inverted(outer), *outer]
    lowered(5 + spare, gates, {*zeros, *range(5, 5 + spare)}, goal, shallow=shallow)
