"""The decorator for hot loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from .interpreted_kernels import interpreted
from .numba_private import compiled

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile ``function`` on its first call. It releases the GIL and checks no bounds.

    It takes numbers, arrays, and named tuples of those. It neither allocates nor returns an array.
    Under ``NUMBA_DISABLE_JIT=1`` it runs as Python, with the same results.
    """
    return cast(Function, interpreted(function) if numba.config.DISABLE_JIT else compiled(function))
