import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator

from qiskit_revopt import RevoptError, circuit_cost, explain, optimize, synthesize, truth_table
from qiskit_revopt.core.gates import SWAP, X
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import networks

PLAIN = {"x", "cx", "ccx"}


@settings(max_examples=25)
@given(networks(3, 5, 8, (X, X, X, SWAP)), st.integers(0, 1))
def test_the_result_is_plain_equivalent_and_no_dearer(network, effort):
    circuit = emit(network)
    result = optimize(circuit, cost="toffoli", effort=effort, helper_lines=1)
    size, counts = 1 << circuit.num_qubits, result.count_ops()
    assert np.allclose(Operator(result).data[:size, :size], Operator(circuit).data)
    assert set(counts) <= PLAIN
    assert (
        counts.get("ccx", 0) == circuit_cost(result, "toffoli") <= circuit_cost(circuit, "toffoli")
    )


def test_a_wide_gate_needs_a_line_and_gains_from_a_clean_one():
    circuit = QuantumCircuit(9)
    circuit.mcx(list(range(8)), 8)
    with pytest.raises(RevoptError, match="no exact Toffoli form; pass helper_lines=1"):
        optimize(circuit, cost="toffoli", effort=0)
    result = optimize(circuit, cost="toffoli", effort=0, helper_lines="auto")
    assert (result.num_qubits, result.count_ops()["ccx"]) == (10, 13)


def test_transpile_trades_any_cnots_for_a_toffoli_gate():
    circuit = QuantumCircuit(12)
    for i in range(4):
        for j in range(4):  # a product in GF(16), where x⁴ = x + 1
            for k in [i + j] if i + j < 4 else [i + j - 4, i + j - 3]:
                circuit.ccx(i, 4 + j, 8 + k)
    options = {"basis_gates": ["u", *PLAIN], "qubits_initially_zero": False}
    result = transpile(circuit, init_method="revopt", optimization_level=1, **options)
    assert result.count_ops()["ccx"] == 9 and (truth_table(result) == truth_table(circuit)).all()


def test_explain_reports_the_resources():
    circuit = QuantumCircuit(3)
    circuit.cswap(0, 1, 2)
    report = explain(circuit, basis_gates=list(PLAIN), qubits_initially_zero=False, effort=1)
    assert report.to_dict()["resources"]["toffoli"] == 1 and "T-depth" in str(report)


def test_a_table_is_synthesised_in_plain_gates():
    table = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
    result = synthesize(table, cost="toffoli", effort=1)
    assert set(result.count_ops()) <= PLAIN and list(truth_table(result)) == table
    assert result.count_ops()["ccx"] <= 6
