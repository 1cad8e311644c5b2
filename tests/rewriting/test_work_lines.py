import pytest
from hypothesis import given, settings

from qiskit_revopt import check_equivalence, optimize
from qiskit_revopt.core.costs import TOFFOLI
from qiskit_revopt.core.gates import H, X, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.work_lines import with_work_multiplied_out
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import networks, same_unitary


@settings(max_examples=150)
@given(networks(6, 6, 6), networks(6, 6, 2, (X, X, X, H)))
def test_the_operator_stays_where_the_work_lines_are_zero(compute, use):
    network = compute + use + compute.inverse()
    result = with_work_multiplied_out(network, [0, 1, 2])
    assert same_unitary(result, network, [0, 1, 2]) and TOFFOLI.of(result) <= TOFFOLI.of(network)


@pytest.mark.parametrize(
    "ands",
    [
        [toffoli(4, [0, 1]), toffoli(5, [2], [0])],
        [toffoli(4, [0, 1]), toffoli(5, [0, 2]), toffoli(6, [1, 2])],
    ],
    ids=["choose", "majority"],
)
def test_an_or_of_ands_takes_one_toffoli(ands):
    work = [gate.targets[0] for gate in ands]
    circuit = emit(Network.from_gates(7, [*ands, toffoli(3, [], work), toffoli(3), *ands]))
    result = optimize(circuit, cost="toffoli", effort=1, clean_qubits=work)
    assert result.count_ops()["ccx"] == 1 and check_equivalence(circuit, result, clean_qubits=work)
