import signal
import subprocess
import sys
from itertools import combinations, product

import pytest

from qiskit_revopt.core.runtime.sat_solver import SatSolver, at_most

# Fourteen pigeons do not fit thirteen holes, which no solver here shows in a lifetime.
INTERRUPTED = """
import itertools, signal, threading, time
from qiskit_revopt.core.runtime.sat_solver import SatSolver, at_most

signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupted(work):
    ctrl_c = threading.main_thread().ident, signal.SIGINT
    try:
        threading.Timer(0.2, signal.pthread_kill, ctrl_c).start()
        work()
    except KeyboardInterrupt:
        return True

solver = SatSolver("{name}")
pigeons = [[13 * pigeon + hole + 1 for hole in range(13)] for pigeon in range(14)]
solver.add(pigeons)
solver.add([-a, -b] for hole in zip(*pigeons) for a, b in itertools.combinations(hole, 2))
at_most([1, 2, 3, 4], 2, 4)
assert solver.solve(conflicts=10) is None
assert interrupted(lambda: solver.solve(conflicts=10**9))
solver.close()
assert interrupted(lambda: time.sleep(30))
"""


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["Minisat22", "Glucose4"])
def test_ctrl_c_stops_a_search_and_works_again(name):
    subprocess.run([sys.executable, "-c", INTERRUPTED.format(name=name)], check=True, timeout=120)


@pytest.mark.parametrize("conflicts", [50, 5000])
def test_at_most_two_of_four(conflicts):
    solver = SatSolver("Glucose4")
    solver.add(at_most([1, 2, 3, 4], 2, 4))
    for signs in product((1, -1), repeat=4):
        assumed = [sign * variable for variable, sign in enumerate(signs, 1)]
        assert solver.solve(assumed, conflicts=conflicts) == (signs.count(1) <= 2)


def test_a_dropped_solver_is_freed():
    solver = SatSolver("Minisat22")
    solver.add(combinations(range(1, 5), 2))
    inner = solver._solver
    del solver
    assert inner.nof_vars() == 4
    SatSolver("Minisat22")
    assert inner.nof_vars() is None


def test_python_sat_is_imported_only_on_use():
    script = """
import sys
import qiskit_revopt.api.verification, qiskit_revopt.synthesis.exact.sat
assert "pysat" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
