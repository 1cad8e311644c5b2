import os
import subprocess
import sys
from pathlib import Path

import pytest

import qiskit_revopt
from qiskit_revopt.cli.main import main
from qiskit_revopt.cli.warm_up import processes, tours

COVERAGE = """
import sys
from qiskit_revopt.cli.warm_up.tours import TOURS
from qiskit_revopt.core.runtime.kernel_cache import KernelFiles

asked, read = set(), KernelFiles.read
KernelFiles.read = lambda self, path: asked.add(path.name) or read(self, path)
if sys.argv[1] == "tours":
    for name in ("transpiling", "devices", "functions"):
        TOURS[name]()
    assert "qiskit" not in sys.modules  # a wheel is built without it
else:
    from qiskit import QuantumCircuit, transpile
    from qiskit.circuit.library import MultiplierGate, PhaseOracleGate

    circuit = QuantumCircuit(8)
    circuit.append(MultiplierGate(2), range(8))
    circuit.append(PhaseOracleGate("(a | b) & (c ^ d) & ~(a & e)"), range(5))
    circuit.mcx([0, 1, 2, 3], 7)
    for device in (None, [[qubit, qubit + 1] for qubit in range(9)]):
        transpile(circuit, basis_gates=["cx", "u"], coupling_map=device, init_method="revopt")
print(*asked)
"""


@pytest.fixture(autouse=True)
def this_checkout(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(qiskit_revopt.__file__).parents[1]), os.pathsep)


def test_the_tours_compile_what_a_first_transpile_needs():
    toured, needed = (
        set(subprocess.check_output([sys.executable, "-c", COVERAGE, job], text=True).split())
        for job in ("tours", "transpile")
    )
    assert len(needed) > 15 and needed <= toured


@pytest.mark.parametrize("name", list(tours.TOURS)[3:])
def test_the_other_tours_end_well(name, monkeypatch):
    monkeypatch.setattr(tours, "TOURS", {name: None})
    assert list(processes.warm_up()) == [(name, None)]


def test_the_command_reports_each_tour(monkeypatch, capsys):
    monkeypatch.setattr(tours, "TOURS", {"checking": None, "no such tour": None})
    assert main(["warm-up"]) == 2
    printed = capsys.readouterr()
    assert printed.out == "checking: ready\n" and "no such tour: KeyError" in printed.err


def test_a_build_that_runs_out_of_time_goes_on(tmp_path, capsys):
    processes._fill(tmp_path / "kernels", 0)
    assert capsys.readouterr().out.count("out of time") == len(tours.TOURS)
    assert list((tmp_path / "kernels").iterdir()) == []
