import json
import re
from pathlib import Path

import pytest

import qiskit_revopt
from benchmarks import ablation

# Compute, act, uncompute on a work qubit, which is one rotation under three controls.
JOBS = """
from qiskit import QuantumCircuit

def work_qubit():
    circuit = QuantumCircuit(5)
    circuit.reset(4)
    circuit.mcx([0, 1, 2], 4)
    circuit.crx(0.3, 4, 3)
    circuit.mcx([0, 1, 2], 4)
    return circuit

JOBS = {"work qubit": work_qubit}
"""


@pytest.fixture
def family(tmp_path):
    (path := tmp_path / "family.py").write_text(JOBS)
    return str(path)


def test_a_method_gains_is_needed_or_does_nothing(family, tmp_path, capsys):
    output, only = tmp_path / "out.json", ["closed blocks", "repeats", "search"]
    assert ablation.main([family, "--effort", "1", "--json", str(output), "--only", *only]) == 0
    effects = json.loads(output.read_text())["family (1)"]
    gains = {name: ablation.Effect(*effect).gain for name, effect in effects.items()}
    assert gains.pop("closed blocks") > 0
    assert gains == {"repeats": 0, "search": None}
    assert "| search | needed |" in capsys.readouterr().out


def test_a_run_that_skips_every_circuit_fails(family):
    assert ablation.main([family, "--max-qubits", "4"]) == 1


def test_every_switch_of_the_pipeline_can_be_dropped():
    paths = Path(qiskit_revopt.__file__).parent.rglob("*.py")
    source = "\n".join(path.read_text("utf-8") for path in paths)
    constants = dict(re.findall(r'^([A-Z_]+) = "(.+)"$', source, re.M))
    switches = {
        name or constants[constant]
        for name, constant in re.findall(r'\.runs\((?:"(.+?)"|([A-Z_]+))\)', source)
    }
    methods = set(re.findall(r'\b(?:Method|rewrite)\(\s*"(.+?)"', source))
    assert switches - methods <= set(ablation._LAYERS) <= switches
