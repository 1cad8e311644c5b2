"""python-sat's solvers, loaded on first use and safe to interrupt.

On the main thread python-sat takes over SIGINT: it jumps out of the solver, raises an error of
its own, and leaves the signal blocked. Its destructors are Python code, in which a
``KeyboardInterrupt`` is lost. Neither happens here.
"""

import threading
import weakref
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from typing import Any, Literal, TypeVar

Result = TypeVar("Result")

# A search this short ends before Ctrl-C would seem ignored, so it takes no thread.
_BRIEF_CONFLICTS = 100
_POLL_SECONDS = 0.05

_solvers: dict[weakref.ref[Any], Callable[[], None]] = {}
_unused: list[weakref.ref[Any]] = []


class SatSolver:
    """An incremental solver with budgets of work. Literals are signed and start at 1.

    One that is not closed gives up its memory when the next is made.
    """

    def __init__(self, name: Literal["Minisat22", "Glucose4"]) -> None:
        _free_unused()
        self._solver, self._lock = _solver_class(name)(), threading.Lock()
        self.close = partial(_delete, self._solver, self._lock)
        _solvers[weakref.ref(self, _unused.append)] = self.close

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            self._solver.add_clause(clause)

    def solve(
        self, assumptions: Sequence[int] = (), *, conflicts: int, propagations: int | None = None
    ) -> bool | None:
        """Return whether the clauses can be satisfied, or ``None`` if a budget ran out."""
        self._solver.conf_budget(conflicts)
        if propagations is not None:
            self._solver.prop_budget(propagations)

        def search() -> bool | None:
            with self._lock:
                return self._solver.solve_limited(list(assumptions), expect_interrupt=True)

        if conflicts <= _BRIEF_CONFLICTS:
            return search()
        return _on_another_thread(search, self._solver.interrupt)

    def model(self) -> list[int]:
        return self._solver.get_model()

    def statistics(self) -> dict[str, int]:
        """Return the ``conflicts`` and ``propagations`` of all searches so far."""
        return self._solver.accum_stats()


def at_most(literals: Sequence[int], bound: int, last_variable: int) -> list[list[int]]:
    """Return clauses that let at most ``bound`` literals hold, with new variables of their own."""
    from pysat.card import CardEnc

    return _on_another_thread(lambda: CardEnc.atmost(literals, bound, last_variable).clauses)


@cache
def _solver_class(name: str) -> Any:
    from pysat import solvers

    # A built-in does nothing without running Python code, so it cannot swallow a signal.
    return type(name, (getattr(solvers, name),), {"__del__": staticmethod(int)})


def _delete(solver: Any, lock: threading.Lock) -> None:
    with lock:  # an interrupted search may still be on its way out
        solver.delete()


def _free_unused() -> None:
    while _unused:
        try:
            reference = _unused.pop()
        except IndexError:  # another thread took it
            return
        _solvers.pop(reference)()


def _on_another_thread(
    work: Callable[[], Result], stop: Callable[[], None] | None = None
) -> Result:
    """Wait for ``work`` where Python can raise ``KeyboardInterrupt``, and then ``stop`` it."""
    pool = ThreadPoolExecutor(1)
    try:
        future = pool.submit(work)
        while not future.done():
            wait([future], _POLL_SECONDS)
        return future.result()
    except BaseException:
        if stop is not None:
            stop()
        raise
    finally:
        pool.shutdown()
