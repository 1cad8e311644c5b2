import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import qiskit_revopt
from qiskit_revopt.core.gf2 import bits
from qiskit_revopt.core.masks import mask_blocks
from tests.core.runtime import kernel_tour

PACKAGE = Path(qiskit_revopt.__file__).parent
CALLER = """
from callee import inner
from qiskit_revopt.core.runtime.kernel import kernel

@kernel
def outer(x):
    return inner(x) + 1

if __name__ == "__main__":
    {prelude}
    print(outer(1), sum(outer.stats.cache_hits.values()))
"""
CALLEE = """
from qiskit_revopt.core.runtime.kernel import kernel

@kernel
def inner(x):
    return x * {factor}
"""
RECORD = "import collections; Pair = collections.namedtuple('Pair', '{fields}')"
READER = """
import numpy as np
from record import Pair
from qiskit_revopt.core.runtime.kernel import kernel

@kernel
def first(pair):
    return pair.a[0]

print(first(Pair(np.array([1]), np.array([2]))), sum(first.stats.cache_hits.values()))
"""


@pytest.fixture(autouse=True)
def this_checkout(monkeypatch):
    """A child process would otherwise import whichever copy is installed."""
    monkeypatch.setenv("PYTHONPATH", str(PACKAGE.parent), prepend=os.pathsep)


@pytest.fixture
def run(tmp_path):
    def run(factor, prelude="pass"):
        """Return the kernel's result, and whether it came from the cache."""
        (tmp_path / "caller.py").write_text(CALLER.format(prelude=prelude))
        (tmp_path / "callee.py").write_text(CALLEE.format(factor=factor))
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        command = [sys.executable, "-B", "caller.py"]
        output = subprocess.check_output(command, cwd=tmp_path, env=environment)
        return tuple(map(int, output.split()))

    return run


def test_the_cache_is_used_but_never_stale_or_damaged(run, tmp_path):
    assert run(2) == (3, 0)
    assert run(2) == (3, 1)
    assert run(5) == (6, 0)  # only the other file changed
    for path in tmp_path.rglob("*.kernel"):
        path.write_bytes(path.read_bytes()[:100])
    assert run(5) == (6, 0)
    assert run(5) == (6, 1)


def test_kernels_run_with_no_writable_folder(run, tmp_path):
    # Permissions do not stop a superuser, so make the check for a writable folder fail.
    prelude = "import tempfile; tempfile.TemporaryFile = lambda **_: open('/', 'w')"
    assert run(2, prelude) == (3, 0)
    assert not list(tmp_path.rglob("*.kernel"))


def test_a_wheels_kernels_serve_with_no_writable_folder(run, tmp_path):
    prelude = "import os, tempfile, qiskit_revopt.core.runtime.numba_private as private\n"
    prelude += "    if os.path.isdir('shipped'): private.PRECOMPILED = 'shipped'; "
    prelude += "tempfile.TemporaryFile = lambda **_: open('/', 'w')"
    assert run(2, prelude) == (3, 0)
    (tmp_path / "__pycache__").rename(tmp_path / "shipped")
    assert run(2, prelude) == (3, 1)
    assert run(5, prelude) == (6, 0)


def test_kernels_give_the_same_results_as_python():
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    command = [sys.executable, "-W", "error::RuntimeWarning", kernel_tour.__file__]
    output = subprocess.check_output(command, env=environment, text=True)
    assert output.split() == kernel_tour.digests()


def test_compiled_code_sees_the_true_sign_of_a_random_word():
    signs = numba.njit(lambda state: bits.random_word(state) < 0)
    first, second = bits.random_state(1), bits.random_state(1)
    assert [signs(first) for _ in range(64)] == [bits.random_word(second) < 0 for _ in range(64)]


@pytest.mark.parametrize(
    "change",
    [
        "del caching.CompileResultCacheImpl",
        "del caching.CompileResultCacheImpl.reduce; del caching.CacheImpl.reduce",
        "caching.CompileResultCacheImpl.__init__ = lambda self, function, new_argument: None",
    ],
)
def test_another_numba_costs_only_the_cache(change, tmp_path):
    (tmp_path / "callee.py").write_text(CALLEE.format(factor=2))
    script = f"import numba; from numba.core import caching; {change}\n"
    script += "from callee import inner; print(inner(4))"
    done = subprocess.run(
        [sys.executable, "-B", "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.split() == ["8"]
    assert done.stderr.count(f"cannot cache its kernels with Numba {numba.__version__}") == 1
    assert not list(tmp_path.rglob("*.kernel"))


def test_only_one_module_reaches_into_numba():
    private = re.compile(r"numba\.core|\._cache\b|get_call_template|no_cfunc|unliteral|_nrt\b")
    paths = PACKAGE.rglob("*.py")
    users = [path.name for path in paths if private.search(path.read_text(encoding="utf-8"))]
    assert users == ["numba_private.py"]


@pytest.fixture(scope="module")
def kernels():
    found = {
        f"{path.relative_to(PACKAGE)}:{node.name}": node
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.FunctionDef) and "kernel" in map(ast.unparse, node.decorator_list)
    }
    assert len(found) > 50
    return found


def test_no_kernel_has_more_than_eight_parameters(kernels):
    def parameters(node):
        return sum(isinstance(each, ast.arg) for each in ast.walk(node.args))

    assert [name for name, node in kernels.items() if parameters(node) > 8] == []


def test_kernels_return_only_numbers(kernels):
    # Without reference counts, a view inside a returned tuple comes back as its whole array.
    def returned(node):
        return set(re.findall(r"\w+", ast.unparse(node.returns)))

    numbers = {"None", "bool", "int", "float", "complex", "tuple"}
    assert [name for name, node in kernels.items() if not returned(node) <= numbers] == []


def test_a_kernel_leaks_no_reference_to_an_array_of_its_record():
    network = kernel_tour.logic(5, 20, range(5))
    list(mask_blocks(network, 1))
    before = list(map(sys.getrefcount, network.arrays))
    assert len(list(mask_blocks(network, 1))) == 20
    assert list(map(sys.getrefcount, network.arrays)) == before


def test_the_cache_notices_a_records_fields_change_places(tmp_path):
    (tmp_path / "reader.py").write_text(READER)
    for fields, expected in (("a b", "1 0"), ("a b", "1 1"), ("b a", "2 0")):
        (tmp_path / "record.py").write_text(RECORD.format(fields=fields))
        output = subprocess.check_output([sys.executable, "-B", "reader.py"], cwd=tmp_path)
        assert output.decode().strip() == expected


def test_kernels_count_references_if_numba_drops_the_option(tmp_path):
    (tmp_path / "reader.py").write_text(READER)
    (tmp_path / "record.py").write_text(RECORD.format(fields="a b"))
    script = "from numba.core import cpu; cpu.CPUTargetOptions = object\n"
    script += "from reader import first; print(*sorted(first.targetoptions))"
    command = [sys.executable, "-B", "-W", "error::RuntimeWarning", "-c", script]
    result, options = subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()
    assert result == "1 0" and "nogil" in options and "nrt" not in options
