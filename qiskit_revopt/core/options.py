"""The user's choices, checked once and then handed down through the layers."""

import time
from collections.abc import Collection, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal

from .costs import CX, CostModel
from .errors import InputError
from .goal import goal_named
from .user_costs import Cost

MAX_EFFORT = 3
# What may change about a function, and about a whole program that is run for its counts.
FUNCTION_ALLOWANCES = ("constants", "garbage", "output_permutation", "dirty_helpers")
PROGRAM_ALLOWANCES = ("zero_state", "measured_only", "cross_barriers")
# The action on the circuit's own qubits stays, but lines may be erased by measurement.
MEASURED_UNCOMPUTATION = "measured_uncomputation"
ALLOWANCES = (*FUNCTION_ALLOWANCES, *PROGRAM_ALLOWANCES, MEASURED_UNCOMPUTATION)


@dataclass(frozen=True)
class Options:
    """What a search may do and how hard it tries.

    Attributes:
        helper_lines: How many clean lines may be added after the network's own.
        clean_lines: Lines that start at zero. They may be borrowed whenever their value is
            known, and must be left at it.
        work_lines: Those of them that the user vouches for, so that logic may count on their zero.
        constant_lines: The ``(line, value)`` inputs that are constant: those that a file marks,
            if ``allow`` has ``"constants"``, and all in a search under ``"zero_state"``.
        garbage_lines: The outputs that a file marks as garbage. Empty unless ``allow`` has
            ``"garbage"``.
        coupled: The result will be routed on a device, so local interactions are cheaper.
        swap_weight: How many times over the forecast of its SWAPs then counts.
        deadline: The ``time.time()`` at which to return the best result so far. It is
            wall-clock time so that it holds in other processes too.
        keeps_components: Gates that share no line must stay apart, as on separate chips.
        starts_at_zero: All lines do, as in ``transpile``, though only ``clean_lines`` are borrowed.
        measures: ANDs will be erased by measurement, so candidates are judged that way.
        templates: The user's own, each a ``Template``, to match beside the built-in ones.
        fredkin_gates: Whether new gates may be Fredkin gates.
        control_reduction: For a transformation-based method; ``None`` leaves it to the method.
    """

    cost: CostModel = CX
    effort: int = 2
    helper_lines: int | Literal["auto"] = 0
    clean_lines: frozenset[int] = frozenset()
    negative_controls: bool = True
    allow: frozenset[str] = frozenset()
    constant_lines: tuple[tuple[int, int], ...] = ()
    garbage_lines: frozenset[int] = frozenset()
    coupled: bool = False
    seed: int = 0
    deadline: float | None = None
    executor: Executor | None = None
    keeps_components: bool = False
    work_lines: frozenset[int] = frozenset()
    starts_at_zero: bool = False
    measures: bool = False
    swap_weight: int = 1
    templates: tuple[Any, ...] = ()
    fredkin_gates: bool = False
    control_reduction: bool | None = None


def checked_integer(name: str, value: Any, low: int = 0, high: int | None = None) -> int:
    """Return ``value`` as an ``int``, or refuse it by the argument's ``name``."""
    is_integer = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_integer or value < low or (high is not None and value > high):
        bounds = f"of at least {low}" if high is None else f"from {low} to {high}"
        raise InputError(f"{name} must be an integer {bounds}, not {value!r}")
    return int(value)


def checked_choice(name: str, value: Any, choices: Collection[str]) -> str:
    """Return ``value`` if it is one of ``choices``, or refuse it by the argument's ``name``."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
    return value


def checked_allowances(allow: Any, choices: Collection[str], user: str = "") -> frozenset[str]:
    """Return an ``allow`` argument as a set, or refuse a value that ``user`` has no use for."""
    if not isinstance(allow, Iterable):
        raise InputError(f"allow must be a list of names, not {allow!r}")
    allowed = [allow] if isinstance(allow, str) else list(allow)
    for name in allowed:
        if name in ALLOWANCES and name not in choices:
            raise InputError(f"{user} cannot allow {name!r}; choose from {', '.join(choices)}")
        checked_choice("allow value", name, choices)
    return frozenset(allowed)


def checked_options(
    *,
    cost: Cost = "cx",
    effort: int = 2,
    helper_lines: int | str = 0,
    clean_lines: Iterable[int] = (),
    negative_controls: bool = True,
    allow: Iterable[str] | str = (),
    seed: int = 0,
    time_limit: float | None = None,
    executor: Any = None,
) -> Options:
    """Return the options for a public call, or raise an error that names the bad argument."""
    allowed = checked_allowances(allow, ALLOWANCES)
    if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise InputError(f"time_limit must be a number of seconds, not {time_limit!r}")
    if hasattr(executor, "get_executor"):  # a Dask client
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    return Options(
        cost=goal_named(cost).prices,
        effort=checked_integer("effort", effort, 0, MAX_EFFORT),
        helper_lines=(
            "auto" if helper_lines == "auto" else checked_integer("helper_lines", helper_lines)
        ),
        clean_lines=frozenset(clean_lines),
        work_lines=frozenset(clean_lines),
        negative_controls=bool(negative_controls),
        allow=allowed,
        seed=checked_integer("seed", seed),
        deadline=None if time_limit is None else time.time() + time_limit,
        executor=executor,
    )
