"""Who hears the findings: the log at INFO, and ``explain``. With neither, none are gathered."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .findings import Findings

LOG = logging.getLogger("qiskit_revopt")

Listener = Callable[["Findings"], None]
_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Hand ``listener`` the findings of every call that is made within the block."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def is_heard() -> bool:
    return _LISTENER.get() is not None or LOG.isEnabledFor(logging.INFO)


def announce(findings: "Findings") -> None:
    from .rendering import subject

    for built in findings.built:
        LOG.info("built %s: %s", subject(built), ", ".join(built["methods"]))
    for left in findings.left_alone:
        LOG.info("left %s alone: %s", subject(left), left["reason"])
    if (listener := _LISTENER.get()) is not None:
        listener(findings)
