"""Whether a unitary network is the identity: the symbolic methods, each within its budget."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial

from ..core.errors import LimitError
from ..core.network import Network
from .classical.sweeping import BUDGET, QUICK_BUDGET, UndecidedError
from .diagrams.orders import line_orders
from .diagrams.running_sum import moved_on_diagrams
from .numeric.blocks import Program
from .path_sums.cubic import prove_identity
from .path_sums.lifting import lift
from .path_sums.symbolic import moved_by
from .verdict import Verdict, decided

# Each returns a basis state that the network does not keep, or ``None`` if it keeps all.
_Attempt = tuple[str, Callable[[], int | None]]
# Past this, building the sum takes longer than a quick attempt may.
_MAX_QUICK_STEPS = 20_000
# The budget that asks for the quick attempts alone.
BRIEFLY = BUDGET - 1


def check_identity(
    miter: Network,
    program: Program,
    sides: Sequence[Network],
    fixed: dict[int, int],
    measured: Collection[int],
    budget: int,
) -> Verdict:
    """Try each method briefly, and then in earnest. Below ``BRIEFLY``, only the path sum runs.

    Args:
        program: The steps of ``miter``.
        sides: The networks that it compares, which suggest the order of a diagram.
        measured: Lines whose values may add any phase.
    """
    source = cache(lambda: lift(program, fixed))

    def by_path_sum(work: int) -> int | None:
        return moved_by(source(), fixed, measured, work)

    def attempts() -> Iterator[_Attempt]:
        if budget < BRIEFLY:
            yield "path sum", partial(by_path_sum, budget)
            return
        is_short = len(program.steps) <= _MAX_QUICK_STEPS
        yield "path sum", partial(by_path_sum, QUICK_BUDGET)
        on_diagrams = partial(moved_on_diagrams, program, fixed, measured)
        first, *others = line_orders(sides)
        if is_short:
            yield "diagrams", partial(on_diagrams, first, 3 * QUICK_BUDGET, literally=True)
            yield "cubic form", partial(prove_identity, miter, fixed)
        if budget == BRIEFLY:
            return
        if is_short:
            yield "path sum", partial(by_path_sum, budget)
        yield "diagrams", partial(on_diagrams, first, 2 * budget, literally=True)
        if is_short:
            yield "diagrams", partial(on_diagrams, first, budget // 2, literally=False)
            for order in others:
                yield "diagrams", partial(on_diagrams, order, budget // 4, literally=True)
        else:
            yield "path sum", partial(by_path_sum, budget)

    tried = []
    for method, attempt in attempts():
        with suppress(UndecidedError, LimitError):
            return decided(method, attempt())
        tried.append(method)
    return Verdict("unknown", "out of budget").after(tried)
