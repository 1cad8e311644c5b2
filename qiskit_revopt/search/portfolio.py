"""The one way to choose: methods propose, the goal scores, and the budget says when to stop."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from ..core.functions.base import Function
from ..core.network import Network
from ..core.runtime.trail import Made, noted
from .context import Context

Job = TypeVar("Job")
Result = TypeVar("Result")


class Step(NamedTuple):
    """A method behind a result, and the function that it built, if it was a builder."""

    method: str
    function: Function | None = None


@dataclass(frozen=True)
class Candidate(Generic[Result]):
    """A result, the steps that led to it with the latest last, and its score in the latest race."""

    result: Result
    steps: tuple[Step, ...] = ()
    score: Any = ()

    @property
    def method(self) -> str:
        return self.steps[-1].method if self.steps else ""


def _negligible(job: Any, context: Context) -> int:
    return 0


@dataclass(frozen=True)
class Method(Generic[Job, Result]):
    """One way to do a job.

    Attributes:
        propose: Yields exact results. One that is a ``Candidate`` brings its earlier steps along.
            A proof compares each with the job, if that is a network or has one as ``network``.
        work: Forecasts the work, or returns ``None`` if the method does not apply.
    """

    name: str
    propose: Callable[[Job, Context], Iterable[Result | Candidate[Result] | None]]
    work: Callable[[Job, Context], int | None] = _negligible


class Race(Generic[Result]):
    """The candidates for one job. Ties go to the earlier one, and so to the incumbent.

    Args:
        score: For results that are not networks, or that must be lowered to be judged.

    Attributes:
        field: The candidates that are still in the race, best first.
    """

    def __init__(
        self,
        context: Context,
        incumbent: Result | None = None,
        score: Callable[[Result], Any] | None = None,
    ) -> None:
        self._context = context
        self._score: Callable[[Any], Any] = score or context.score
        self.field: list[Candidate[Result]] = []
        if incumbent is not None:
            self._enter(incumbent, ())

    def run(self, job: Job, methods: Iterable[Method[Job, Result]]) -> "Race[Result]":
        """Enter what each method proposes. The budget binds only once there is a candidate."""
        context, budget = self._context, self._context.budget
        for method in methods:
            if not context.runs(method.name) or (work := method.work(job, context)) is None:
                continue
            if self.field and not budget.affords(work):
                continue
            context.trace.tallies[method.name].runs += 1
            with self._charged_to(method.name, work):
                for proposal in method.propose(job, context):
                    noted(Made, proposal, getattr(job, "network", job), method.name)
                    if isinstance(proposal, Candidate):
                        self._enter(proposal.result, (*proposal.steps, Step(method.name)))
                    elif proposal is not None:
                        self._enter(proposal, (Step(method.name),))
                    if self.field and budget.exhausted:
                        break
        return self

    def narrow(self, count: int | None = None, *, bound: int | None = None) -> "Race[Result]":
        """Keep the best ``count`` candidates, of those that cost no more than ``bound``."""
        rivals = self.field[1:count]
        self.field[1:] = [each for each in rivals if bound is None or each.score.cost <= bound]
        return self

    def refine(
        self, refine: Callable[[Result], Result], score: Callable[[Result], Any] | None = None
    ) -> "Race[Result]":
        """Take the candidates one rung further, such as from an estimate to a lowered circuit."""
        entrants, self.field, self._score = self.field, [], score or self._score
        for candidate in entrants:
            if not (self.field and self._context.budget.exhausted):
                with self._charged_to(candidate.method):
                    refined = noted(Made, refine(candidate.result), candidate, candidate.method)
                    self._enter(refined, candidate.steps)
        return self

    @property
    def results(self) -> list[Result]:
        return [candidate.result for candidate in self.field]

    def winner(self) -> Candidate[Result]:
        if self.field[0].steps:
            self._context.trace.tallies[self.field[0].method].wins += 1
        return self.field[0]

    def _enter(self, result: Result, steps: tuple[Step, ...]) -> None:
        if any(result is other.result for other in self.field):
            return
        score = self._score(result)
        if not any(score == other.score and _same(result, other.result) for other in self.field):
            place = sum(other.score <= score for other in self.field)
            self.field.insert(place, Candidate(result, steps, score))

    @contextmanager
    def _charged_to(self, method: str, forecast: int = 0) -> Iterator[None]:
        budget = self._context.budget
        spent, start = budget.spent, time.perf_counter()
        yield
        budget.spend(max(spent + forecast - budget.spent, 0))  # its parts may have paid already
        if method:
            tally = self._context.trace.tallies[method]
            tally.work += budget.spent - spent
            tally.seconds += time.perf_counter() - start


def _same(first: Any, second: Any) -> bool:
    return isinstance(first, Network) and first == second


def best(
    job: Job,
    methods: Iterable[Method[Job, Network]],
    context: Context,
    *,
    incumbent: Network | None = None,
) -> Candidate[Network]:
    """Return the best network that the methods propose, never a worse one than ``incumbent``."""
    return Race(context, incumbent).run(job, methods).winner()


def improved(
    network: Network, methods: Sequence[Method[Network, Network]], context: Context
) -> Network:
    """Apply each method in turn, and keep whatever gains."""
    for method in methods:
        if context.runs(method.name):
            network = best(network, [method], context, incumbent=network).result
    return network


def rewrite(
    name: str,
    function: Callable[[Job, Context], Result | Candidate[Result] | None],
    work: Callable[[Job, Context], int | None] = _negligible,
) -> Method[Job, Result]:
    """Return the method that proposes just what ``function`` returns."""
    return Method(name, lambda job, context: [function(job, context)], work)


def each_gate(work: int) -> Callable[[Network, Context], int]:
    """Return the forecast of a method that takes ``work`` for each gate of a network."""
    return lambda network, context: work * len(network)
