"""Every private name of Numba's that we use, and what happens when one of them changes.

They serve only speed. Without them a kernel is a plain ``njit`` function that each process
compiles afresh: Numba's public cache would miss a change in a kernel's callee.
"""

import functools
import pickle
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba

from .kernel_cache import PRECOMPILED, KernelFiles, announce_compilation


def compiled(function: Callable[..., Any]) -> Any:
    """Return Numba's dispatcher for ``function``, behind our cache if this version allows."""
    dispatcher = numba.njit(nogil=True, **_lean_options())(function)
    try:
        _share_callees(dispatcher)
        null_cache: Any = type(dispatcher._cache)
        dispatcher._cache = _cache_class(null_cache)(function)
    except (AttributeError, ImportError, TypeError):
        _warn_once()
    return dispatcher


@functools.cache
def _lean_options() -> dict[str, bool]:
    """Leave out the C entry point, which nothing calls, and the reference counts of arrays.

    Counting costs two atomic operations for each array of each record in each inner call, and
    the Python caller keeps them all alive anyway. An unknown option fails only on use.
    """
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    wanted = {"no_cfunc_wrapper": True, "_nrt": False}
    return {name: value for name, value in wanted.items() if hasattr(CPUTargetOptions, name)}


def _share_callees(dispatcher: Any) -> None:
    """Numba would compile a callee again for each constant that a caller passes it."""
    typed_call, unliteral = dispatcher.get_call_template, numba.types.unliteral
    dispatcher.get_call_template = lambda args, *rest, **options: typed_call(
        tuple(map(unliteral, args)), *rest, **options
    )


def _described(argument: Any) -> str:
    """Numba's name for a record's type leaves out its fields, whose order is compiled in."""
    if not isinstance(argument, numba.types.BaseTuple):
        return str(argument)
    record = getattr(argument, "instance_class", tuple)
    return f"{record} {getattr(record, '_fields', '')} {list(map(_described, argument))}"


@functools.cache
def _warn_once() -> None:
    warnings.warn(
        f"qiskit-revopt cannot cache its kernels with Numba {numba.__version__}, so each process "
        "compiles them again. Results are the same. Numba 0.68 is known to work.",
        RuntimeWarning,
        stacklevel=1,
    )


@functools.cache
def _cache_class(null_cache: type) -> type:
    """Extend the cache that does nothing, which has whatever else Numba asks of one."""
    return type("KernelCache", (_KernelCache, null_cache), {})


class _KernelCache:
    """Numba's side of the cache: between compiled code and bytes."""

    def __init__(self, function: Callable[..., Any]) -> None:
        from numba.core.caching import CompileResultCacheImpl
        from numba.core.serialize import dumps

        compiler = f"{numba.__version__} {_lean_options()}"
        self._function, self._files = function, KernelFiles(function, compiler)
        self._store_class, self._dumps = CompileResultCacheImpl, dumps

    @functools.cached_property
    def _store(self) -> Any:
        try:
            return self._store_class(self._function)
        except RuntimeError:  # no writable folder: run uncached
            return None

    def _path(self, folder: str | Path, signature: Any, codegen: Any) -> Path:
        variant = f"{list(map(_described, signature))} {codegen.magic_tuple()}"
        return self._files.path(folder, variant)

    def _folders(self) -> Iterator[str | Path]:
        yield PRECOMPILED
        if self._store is not None:
            yield self._store.locator.get_cache_path()

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            for folder in self._folders():
                body = self._files.read(self._path(folder, signature, target_context.codegen()))
                if body is not None:
                    # Loading Numba's library takes longer than all our kernels, and only code
                    # that counts references needs it.
                    if "_nrt" not in _lean_options():
                        target_context.refresh()
                    return self._store_class.rebuild(None, target_context, pickle.loads(body))
        except Exception:  # whatever changed, compiling still works
            _warn_once()
        announce_compilation()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            if self._store is not None and self._store.check_cachable(result):
                body = self._dumps(self._store.reduce(result))
                folder = self._store.locator.get_cache_path()
                self._files.write(self._path(folder, signature, result.codegen), body)
        except Exception:
            _warn_once()
