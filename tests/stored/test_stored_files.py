"""Files that earlier releases wrote must open for ever. Add folders here; never change one."""

from pathlib import Path

import numpy as np
import pytest
from qiskit.quantum_info import Operator

from qiskit_revopt import load, optimize, truth_table

FIRST = Path(__file__).with_name("0.1")
TABLE = [
    0, 15, 10, 1, 4, 3, 14, 5, 8, 7, 13, 6, 12, 11, 9, 2,
    24, 23, 29, 22, 28, 27, 25, 18, 16, 31, 26, 17, 20, 19, 30, 21,
]  # fmt: skip
MARKS = {
    "version": 1,
    "lines": ["a", "b", "c", "d", "h"],
    "constants": [None, None, None, 1, 0],
    "garbage": [True, False, False, False, False],
    "helper_lines": [4],
    "output_permutation": [1, 0, 2, 3, 4],
    "assumed": {"output_permutation": True, "clean_qubits": [2]},
}


@pytest.mark.parametrize("extension", ["real", "tfc", "qasm", "qasm3", "qpy"])
def test_the_first_releases_files_keep_their_gates_and_marks(extension):
    loaded = load(FIRST / f"sample.{extension}")
    for circuit in loaded, optimize(loaded, cost="gates", effort=0):
        assert truth_table(circuit).tolist() == TABLE
        marks = circuit.metadata["revopt"]
        assert {key: marks[key] for key in MARKS} == MARKS
        assert marks["outputs"][1:3] == ["sum", "carry"]


def test_the_first_releases_global_phase():
    expected = np.exp(0.25j) * np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    assert Operator(load(FIRST / "phase.qasm")) == Operator(expected)
