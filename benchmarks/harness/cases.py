"""The circuits to measure: files, folders of files, or the jobs of a Python file."""

import hashlib
import runpy
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qiskit import QuantumCircuit

from qiskit_revopt import load

CIRCUIT_SUFFIXES = (".real", ".tfc", ".qc", ".qasm")


@dataclass(frozen=True)
class Case:
    """A named circuit, built on demand. ``digest`` changes when its source does."""

    name: str
    build: Callable[[], QuantumCircuit]
    digest: str


def cases_in(path: Path, target: str) -> Iterator[Case]:
    """Yield the circuits at ``path``.

    A Python file defines ``JOBS`` or ``PROGRAMS``, a dict of functions that return circuits. Its
    optional ``JOBS_BY_TARGET`` lists the jobs for each target.
    """
    if path.is_dir():
        for file in sorted(path.iterdir()):
            if file.suffix in CIRCUIT_SUFFIXES:
                yield from cases_in(file, target)
        return
    digest = hashlib.sha256(path.read_bytes()).hexdigest()[:16]
    if path.suffix != ".py":
        yield Case(path.stem, partial(load, path), digest)
        return
    module = runpy.run_path(str(path))
    jobs = module.get("JOBS") or module["PROGRAMS"]
    for name in module.get("JOBS_BY_TARGET", {}).get(target, jobs):
        yield Case(name, jobs[name], digest)
