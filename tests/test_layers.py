import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import qiskit_revopt

ROOT = Path(qiskit_revopt.__file__).parent
LAYERS = [
    "cli", "api", "transpiler", "formats", "search", "lowering", "phases", "rewriting",
    "synthesis", "analysis", "verification", "core",
]  # fmt: skip
MAY_IMPORT_QISKIT = LAYERS[:3]


def imports(path):
    package = ".".join(path.relative_to(ROOT.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    paths = list((ROOT / layer).rglob("*.py"))
    assert paths
    allowed = LAYERS[LAYERS.index(layer) :] + ["", *qiskit_revopt.__all__] * (layer == "cli")
    for path in paths:
        for name in imports(path):
            top, second, *_ = (*name.split("."), "")
            assert top != "qiskit" or layer in MAY_IMPORT_QISKIT, (path, name)
            assert top != "qiskit_revopt" or second in allowed, (path, name)


def test_every_public_name_loads():
    from qiskit_revopt import passes

    for module in (qiskit_revopt, passes):
        assert all(getattr(module, name).__doc__ for name in module.__all__)


def test_plain_transpile_does_not_import_numba():
    script = """
import sys
from qiskit import QuantumCircuit, transpile
circuit = QuantumCircuit(4)
circuit.mcx([0, 1, 2], 3)
transpile(circuit, basis_gates=["cx", "u"])
assert "qiskit_revopt" in sys.modules and "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_stubs_show_every_public_name():
    from qiskit_revopt import passes

    for module in (qiskit_revopt, passes):
        stub = ast.parse(Path(module.__file__).with_suffix(".pyi").read_text(encoding="utf-8"))
        assert sorted(a.name for node in stub.body for a in node.names) == sorted(module.__all__)
