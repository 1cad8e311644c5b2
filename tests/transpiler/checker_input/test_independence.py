import subprocess
import sys

from tests.test_layers import ROOT, imports

SCRIPT = """
import sys
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit_revopt import check_equivalence, simulate

circuit = QuantumCircuit(6)
circuit.append(library.IntegerComparatorGate(3, 5).control(2, annotated=False), range(6))
circuit.append(library.MCMTGate(library.XGate(), 2, 2), range(4))
circuit.append(library.PermutationGate([1, 2, 0]), range(3))
assert check_equivalence(circuit, circuit.decompose()) and simulate(circuit, 0) == 0
print(*sys.modules)
"""


def test_the_checker_loads_nothing_that_reads_gates_for_the_optimiser():
    loaded = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).split()
    ours = {name.partition(".")[2] for name in loaded if name.startswith("qiskit_revopt.")}
    # Qiskit itself loads the plugins, which import the rest only on use.
    shared = {"checker_input", "expanded_sizes", "qiskit_private", "plugins"}
    assert {name.split(".")[1] for name in ours if name.startswith("transpiler.")} <= shared
    assert not {name.partition(".")[0] for name in ours} & {"search", "lowering", "synthesis"}
    assert "rewriting.controlled" not in ours and "transpiler.checker_input.gates" in ours


def test_no_import_of_the_optimisers_reading_hides_in_a_function():
    forbidden = {"recognisers", "convert", "controlled", "oracles"}
    paths = [
        *(ROOT / "transpiler" / "checker_input").glob("*.py"),
        *ROOT.glob("verification/**/*.py"),
    ]
    names = [name for path in paths for name in imports(path) if name.startswith("qiskit_revopt")]
    assert names and not [name for name in names if forbidden & set(name.split("."))]
