import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import qiskit_revopt

ROOT = Path(qiskit_revopt.__file__).parent
TESTS = Path(__file__).parent
LAYERS = [
    "cli", "api", "transpiler", "formats", "search", "lowering", "phases", "rewriting",
    "synthesis", "analysis", "verification", "core",
]  # fmt: skip
MAY_IMPORT_QISKIT = LAYERS[:3]
ALGORITHM_LAYERS = ["lowering", "phases", "rewriting", "synthesis", "analysis"]
TESTED_THROUGH_A_CALLER = {
    "rewriting/templates/arcs.py",
    "rewriting/templates/split_patterns.py",
}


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


def modules(folder):
    return [path for path in folder.glob("*.py") if not path.name.startswith("__")]


def test_no_folder_holds_more_than_fifteen_modules():
    sizes = {path.parent: len(modules(path.parent)) for path in ROOT.rglob("*.py")}
    assert {folder: size for folder, size in sizes.items() if size > 15} == {}


def test_every_folder_of_the_package_is_a_layer():
    folders = {path.relative_to(ROOT).parts[0] for path in ROOT.glob("*/**/*.py")}
    assert folders == set(LAYERS)


def test_the_folders_of_the_tests_are_those_of_the_package():
    folders = {path.parent.relative_to(TESTS) for path in TESTS.rglob("test_*.py")}
    others = {folder.as_posix() for folder in folders if not (ROOT / folder).is_dir()}
    assert others == {"benchmarks", "stored"}


@pytest.mark.parametrize("layer", ALGORITHM_LAYERS)
def test_each_algorithm_has_a_test_file_of_its_name(layer):
    paths = [path.relative_to(ROOT) for path in (ROOT / layer).rglob("[!_]*.py")]
    untested = {p.as_posix() for p in paths if not (TESTS / p.parent / f"test_{p.name}").exists()}
    assert paths and untested <= TESTED_THROUGH_A_CALLER


def test_the_stages_load_neither_networkx_nor_the_solver_nor_the_checker():
    script = "import sys, qiskit_revopt.transpiler.stages.init; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"networkx", "pysat", "qiskit_revopt.verification.path_sums"} & set(loaded)
