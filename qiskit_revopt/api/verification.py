"""``simulate``, ``truth_table`` and ``check_equivalence``."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

from qiskit import QuantumCircuit

from ..core.network import Array
from ..transpiler.collect import collect
from ..verification import simulation
from ..verification.equivalence import check_networks
from ..verification.verdict import Verdict


def simulate(circuit: QuantumCircuit, inputs: Any) -> Any:
    """Return the output for one input, or a list of outputs for many."""
    if isinstance(inputs, Integral):
        return simulation.simulate(collect(circuit), [int(inputs)])[0]
    return simulation.simulate(collect(circuit), [int(state) for state in inputs])


def truth_table(circuit: QuantumCircuit) -> Array:
    """Return the output for every input."""
    return simulation.truth_table(collect(circuit))


def check_equivalence(
    a: QuantumCircuit, b: QuantumCircuit, *, clean_qubits: Iterable[int] = ()
) -> Verdict:
    """Compare two circuits."""
    return check_networks(collect(a), collect(b), clean_lines=clean_qubits)
