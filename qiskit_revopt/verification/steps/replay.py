"""Proves that the last circuit of a chain equals the first, with those between as stepping stones.

A long jump is tried first, where that is quick. Otherwise the chain is halved, down to single
steps. If one of those fails, the jump gets a full attempt after all, since a waypoint may be off.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

from ...core.network import Network
from ..verdict import Verdict
from .links import Check, Link, Prover
from .wires import Constants


class Part(NamedTuple):
    """A chain of its own, whose circuit stands so many ``times`` in a row."""

    steps: Sequence["Step"]
    times: int = 1


@dataclass(eq=False)
class Step:
    """A waypoint, and the name of what led to it.

    Attributes:
        read: Returns its gates on the wires of the replay, or ``None`` if it cannot be read.
        parts: In place of ``read``: the step rewrote these, which stand one after another.
        origin: Whatever the caller's ``relate`` needs to know of it.
    """

    name: str
    read: Callable[[], Network | None] = lambda: None
    parts: Sequence[Part] = ()
    origin: Any = None

    @cached_property
    def network(self) -> Network | None:
        return self.read()


class Failure(NamedTuple):
    """The steps that make up the first link that was not proved; the verdict on the whole."""

    names: tuple[str, ...]
    verdict: Verdict


class Replay:
    """Proves chains.

    Args:
        is_garbage: Whether an output of the whole circuit does not count.
        relate: Compares two waypoints of the whole circuit by all that the user allows, if it can.
    """

    def __init__(
        self,
        check: Check,
        is_garbage: Callable[[int], bool] = lambda wire: False,
        relate: Callable[[Step, Step], Verdict | None] = lambda first, second: None,
    ) -> None:
        self._prover, self._is_garbage, self._relate = Prover(check), is_garbage, relate

    def failure(
        self, steps: Sequence[Step], constants: Constants, *, is_whole: bool = True
    ) -> Failure | None:
        """Return ``None`` if the last waypoint that can be read is proved to equal the first.

        Args:
            is_whole: Nothing follows the chain, so that the user's allowances apply.
        """
        chain = _readable([each for step in steps for each in _opened(step)])
        return self._between(chain, constants, is_whole)

    def _between(self, chain: list[Step], constants: Constants, is_whole: bool) -> Failure | None:
        first, last = chain[0], chain[-1]
        link = Link(_gates(first), _gates(last), constants, self._prover)
        is_composite = len(chain) == 2 and bool(last.parts)
        if first is last or (not is_composite and link.quickly()):
            return None
        failure = None
        if (middle := _middle(chain)) is not None:
            failure = self._between(chain[: middle + 1], constants, is_whole)
            if not (failure := failure or self._between(chain[middle:], constants, is_whole)):
                return None
        elif is_composite and not (failure := self._of_parts(last.parts, constants)):
            return None
        verdict = link.fully()
        if not verdict and is_whole:
            for weaker in (
                partial(link.but_for, self._is_garbage),
                partial(self._relate, first, last),
            ):
                if not verdict and (other := weaker()) is not None:
                    verdict = other
        if verdict:
            return None
        names = tuple(dict.fromkeys(step.name for step in chain[1:] if step.name))
        return Failure((failure and failure.names) or names, verdict)

    def _of_parts(self, parts: Sequence[Part], constants: Constants) -> Failure | None:
        for steps, times in parts:
            source = _gates(_end(steps, 0))
            constants = constants.kept_by(source) if times > 1 else constants
            is_rewritten = len(steps) > 1 or steps[0].parts
            if is_rewritten and (failure := self.failure(steps, constants, is_whole=False)):
                return failure
            constants = constants.after(source)
        return None


def _opened(step: Step) -> Iterator[Step]:
    """A step of parts is two waypoints: all their sources in a row, and then all their results."""
    if not step.parts:
        yield step
    elif all(_end(part.steps, 0).network is not None for part in step.parts):
        yield Step(step.name, partial(_joined, step.parts, 0))
        yield Step(step.name, partial(_joined, step.parts, -1), step.parts, step.origin)


def _joined(parts: Sequence[Part], end: int) -> Network:
    return Network.concatenate([n for p in parts for n in [_gates(_end(p.steps, end))] * p.times])


def _end(steps: Sequence[Step], end: int) -> Step:
    """Return the first or the last waypoint that can be read."""
    order = -1 if end else 1
    opened = (each for step in steps[::order] for each in list(_opened(step))[::order])
    return next((step for step in opened if step.network is not None), Step(""))


def _readable(chain: list[Step]) -> list[Step]:
    """Return the chain from its first waypoint that can be read to its last."""
    for _ in range(2):
        chain = chain[next(at for at, step in enumerate(chain) if step.network is not None) :][::-1]
    return chain


def _middle(chain: list[Step]) -> int | None:
    inner = sorted(range(1, len(chain) - 1), key=lambda at: abs(2 * at - len(chain) + 1))
    return next((at for at in inner if chain[at].network is not None), None)


def _gates(step: Step) -> Network:
    if step.network is None:
        raise ValueError(f"the waypoint after {step.name!r} cannot be read")
    return step.network
