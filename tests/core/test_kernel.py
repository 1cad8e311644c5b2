import os
import subprocess
import sys

import pytest

CALLER = """
from callee import inner
from qiskit_revopt.core.kernel import kernel

@kernel
def outer(x):
    return inner(x) + 1

if __name__ == "__main__":
    {prelude}
    print(outer(1), sum(outer.stats.cache_hits.values()))
"""
CALLEE = """
from qiskit_revopt.core.kernel import kernel

@kernel
def inner(x):
    return x * {factor}
"""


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
