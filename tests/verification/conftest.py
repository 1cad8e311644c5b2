import pytest

from qiskit_revopt.verification import equivalence
from qiskit_revopt.verification.classical import miter as classical


@pytest.fixture
def no_matrices(monkeypatch):
    """Make narrow circuits take the routes of wide ones, where a matrix can judge those."""
    monkeypatch.setattr(equivalence, "_QUICK_DENSE", 0)
    monkeypatch.setattr(equivalence, "DENSE_BUDGET", 0)


@pytest.fixture
def no_enumeration(monkeypatch):
    monkeypatch.setattr(classical, "EXHAUSTIVE_BUDGET", -1)
