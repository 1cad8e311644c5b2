"""The decorator for hot loops: Numba compilation behind a cache that cannot go stale.

Numba's own cache watches only the kernel's file, and raises when its folder is
read-only or a file is cut short. Ours is keyed on everything that is compiled into
the kernel: its file, the constants it reads and, in turn, the kernels it calls.
"""

import contextlib
import functools
import hashlib
import inspect
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, serialize

Function = TypeVar("Function", bound=Callable[..., Any])

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def kernel(function: Function) -> Function:
    """Compile ``function`` on its first call. It releases the GIL and checks no bounds."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = _KernelCache(function)
        typed_call = dispatcher.get_call_template
        # Numba would compile a callee again for each constant that a caller passes it.
        dispatcher.get_call_template = lambda args, keywords: typed_call(
            tuple(map(numba.types.unliteral, args)), keywords
        )
    return cast(Function, dispatcher)


@functools.cache
def _file_digest(path: str) -> bytes:
    try:
        return hashlib.sha256(Path(path).read_bytes()).digest()
    except OSError:  # no source to compare with, so never match an earlier entry
        return os.urandom(_CHECKSUM_BYTES)


def _source_digest(function: Callable[..., Any]) -> str:
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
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
            elif inspect.isfunction(value):  # an intrinsic's or overload's source
                digest.update(_file_digest(inspect.getfile(value)))
    return digest.hexdigest()[:16]


@functools.cache
def _announce_compilation() -> None:
    if "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty()):
        print("qiskit-revopt: compiling kernels, a one-time wait", file=sys.stderr)


class _KernelCache(caching.NullCache):
    """One checksummed file for each compiled signature, written atomically."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        _file_digest(inspect.getfile(function))  # the source as imported, not as later edited

    @functools.cached_property
    def _store(self) -> Any:
        try:
            return caching.CompileResultCacheImpl(self._function)
        except RuntimeError:  # no writable folder: run uncached
            return None

    @property
    def _stem(self) -> str:
        module = self._function.__module__.rpartition(".")[2]
        return f"{module}.{self._function.__name__}.{sys.implementation.cache_tag}"

    def _path(self, signature: Any, codegen: Any) -> Path:
        variant = hashlib.sha256(f"{signature} {codegen.magic_tuple()}".encode()).hexdigest()
        name = f"{self._stem}.{_source_digest(self._function)}.{variant[:16]}.kernel"
        return Path(self._store.locator.get_cache_path(), name)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        if self._store is not None:
            target_context.refresh()
            with contextlib.suppress(OSError):
                stored = self._path(signature, target_context.codegen()).read_bytes()
                checksum, body = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if hashlib.sha256(body).digest() == checksum:
                    return self._store.rebuild(target_context, pickle.loads(body))
        _announce_compilation()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._store is None or not self._store.check_cachable(compiled):
            return
        path = self._path(signature, compiled.codegen)
        body = serialize.dumps(self._store.reduce(compiled))
        with contextlib.suppress(OSError):
            current = _source_digest(self._function)
            for old in path.parent.glob(f"{self._stem}.*.kernel"):
                if current not in old.name:
                    old.unlink(missing_ok=True)
            with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
                file.write(hashlib.sha256(body).digest() + body)
            os.chmod(file.name, 0o644)
            os.replace(file.name, path)
