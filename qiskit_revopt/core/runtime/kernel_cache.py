"""The files of compiled kernels: a cache that cannot go stale.

Numba's own cache watches only the kernel's file, and raises when its folder is
read-only or a file is cut short. Ours is keyed on everything that is compiled into
the kernel: its file, the constants it reads, the fields of its records and, in turn,
the kernels it calls.
"""

import contextlib
import functools
import hashlib
import inspect
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numpy as np

# What was compiled when the wheel was built. It is only read.
PRECOMPILED = Path(__file__).with_name("precompiled")

_CHECKSUM_BYTES = hashlib.sha256().digest_size


@functools.cache
def _file_digest(path: str) -> bytes:
    try:
        return hashlib.sha256(Path(path).read_bytes()).digest()
    except OSError:  # no source to compare with, so never match an earlier entry
        return os.urandom(_CHECKSUM_BYTES)


def _source_digest(function: Callable[..., Any], compiler_version: str) -> str:
    digest = hashlib.sha256(f"{compiler_version} {np.__version__.partition('.')[0]}".encode())
    reached = [function]
    for current in reached:
        digest.update(_file_digest(inspect.getfile(current)))
        for name in current.__code__.co_names:
            value = current.__globals__.get(name)
            if hasattr(value, "py_func"):
                if (callee := cast(Any, value).py_func) not in reached:
                    reached.append(callee)
            elif isinstance(value, np.ndarray):
                digest.update(value.tobytes())
            elif isinstance(value, int | float | tuple | np.generic):
                digest.update(repr(value).encode())
            elif isinstance(value, type) and hasattr(value, "_fields"):  # a record that it builds
                digest.update(f"{value} {value._fields}".encode())
            elif inspect.isfunction(value):  # an intrinsic's or overload's source
                digest.update(_file_digest(inspect.getfile(value)))
    return digest.hexdigest()[:16]


@functools.cache
def announce_compilation() -> None:
    if "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty()):
        print("qiskit-revopt: compiling kernels, a one-time wait", file=sys.stderr)


class KernelFiles:
    """One checksummed file for each compiled variant of a kernel, written atomically."""

    def __init__(self, function: Callable[..., Any], compiler_version: str) -> None:
        self._function, self._compiler_version = function, compiler_version
        module = function.__module__.rpartition(".")[2]
        self._stem = f"{module}.{function.__name__}.{sys.implementation.cache_tag}"
        _file_digest(inspect.getfile(function))  # the source as imported, not as later edited

    @property
    def _digest(self) -> str:
        return _source_digest(self._function, self._compiler_version)

    def path(self, folder: str | Path, variant: str) -> Path:
        suffix = hashlib.sha256(variant.encode()).hexdigest()[:16]
        return Path(folder, f"{self._stem}.{self._digest}.{suffix}.kernel")

    def read(self, path: Path) -> bytes | None:
        """Return what was written, or ``None`` if the file is missing or damaged."""
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        checksum, body = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return body if hashlib.sha256(body).digest() == checksum else None

    def write(self, path: Path, body: bytes) -> None:
        """Store a variant, if the folder allows, and remove those of earlier sources."""
        with contextlib.suppress(OSError):
            current = self._digest
            for old in path.parent.glob(f"{self._stem}.*.kernel"):
                if current not in old.name:
                    old.unlink(missing_ok=True)
            with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
                file.write(hashlib.sha256(body).digest() + body)
            os.chmod(file.name, 0o644)
            os.replace(file.name, path)
