"""Remarks on a file that can be read all the same: ``load`` warns, and the command lists them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Unlike the filters of ``warnings``, this is a worker thread's own.
_REMARKS: ContextVar[list[str] | None] = ContextVar("remarks", default=None)
_MAX_REMARKS = 20


def remark(message: str) -> None:
    """Hand ``message`` to the innermost ``collected_remarks``, if there is one."""
    remarks = _REMARKS.get()
    if remarks is not None and len(remarks) < _MAX_REMARKS and message not in remarks:
        remarks.append(message)


@contextmanager
def collected_remarks() -> Iterator[list[str]]:
    remarks: list[str] = []
    token = _REMARKS.set(remarks)
    try:
        yield remarks
    finally:
        _REMARKS.reset(token)
