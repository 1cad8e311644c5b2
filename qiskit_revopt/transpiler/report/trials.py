"""Options that might gain more. Each is tried, so that a report gives a figure and not a guess.

A further option is one more function in a list at the end of this file.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, ControlFlowOp, Gate, Instruction, Qubit
from qiskit.exceptions import QiskitError

from ...core.errors import RevoptError
from ...core.options import MAX_EFFORT, PROGRAM_ALLOWANCES
from ..qiskit_private import appender
from ..stages.targets import OPTIONS_KEY, TargetTraits
from .counts import CX_BASIS, Counts
from .findings import BARRIER, CHOSEN, Findings, Row

# All trials together get this long, or twice as long as the call that they vary.
SECONDS = 10
_MAX_SPARE_QUBITS = 8


@dataclass(frozen=True)
class Call:
    """A circuit, the keyword arguments for it, and how they differ from the user's."""

    circuit: QuantumCircuit
    options: dict[str, Any]
    change: str = ""

    def using(self, change: str, /, **options: Any) -> "Call":
        return Call(self.circuit, {**self.options, **options}, change)


# Yields the calls to try, if any. A later one is shown only if it beats the earlier ones.
Trial = Callable[[Call, Findings], Iterable[Call]]


def tried(
    trials: Iterable[Trial],
    call: Call,
    findings: Findings,
    measure: Callable[[Call], Counts],
    report: dict[str, Any],
    seconds: float,
) -> Iterator[Row]:
    """Yield each ``change`` with its ``counts``, which are ``None`` if time ran out.

    Args:
        report: Holds the ``metric`` and the ``counts`` of ``call`` itself, which took ``seconds``.
    """
    deadline, metric = time.monotonic() + max(SECONDS, 2 * seconds), report["metric"]
    for trial in trials:
        least = None
        for varied in trial(call, findings):
            counts = None
            if (remaining := deadline - time.monotonic()) > seconds / 2:
                own = call.options.get("time_limit")
                limit = remaining if own is None else min(own, remaining)
                try:
                    counts = measure(varied.using(varied.change, time_limit=limit))
                except (RevoptError, QiskitError):  # the option does not suit this circuit
                    continue
                if time.monotonic() > deadline and counts[metric] >= report["counts"][metric]:
                    counts = None  # a search that was cut short rules out no gain
            if least is None or (counts is not None and counts[metric] < least):
                least = None if counts is None else counts[metric]
                yield {"change": varied.change, "counts": counts}


def _basis(call: Call, findings: Findings) -> Iterator[Call]:
    if findings.config and not TargetTraits.of(findings.config).expands_gates:
        yield call.using(f"basis_gates={CX_BASIS}", basis_gates=CX_BASIS)


def _clean_qubits(call: Call, findings: Findings) -> Iterator[Call]:
    if findings.widest_logic > 3 and not call.options.get("qubits_initially_zero", True):
        yield call.using("qubits_initially_zero=True, if they are", qubits_initially_zero=True)


def _spare_qubits(call: Call, findings: Findings) -> Iterator[Call]:
    config = findings.config
    if config is None or config.initial_layout is not None or findings.widest_logic <= 3:
        return
    most = min(findings.widest_logic - 2, _MAX_SPARE_QUBITS)
    device = TargetTraits.of(config).device_width or getattr(config.target, "num_qubits", None)
    if device:
        most = min(most, device - call.circuit.num_qubits)
    for count in sorted({1, most}) if most > 0 else ():
        wider = call.circuit.copy()
        wider.add_bits([Qubit() for _ in range(count)])
        change = f"add {count} idle qubit{'s' * (count > 1)} to the circuit"
        yield Call(wider, call.options, change)


def _no_barriers(call: Call, findings: Findings) -> Iterator[Call]:
    if findings.has(BARRIER):
        yield replace(call, circuit=_without_barriers(call.circuit), change="remove the barriers")


def _without_barriers(circuit: QuantumCircuit) -> QuantumCircuit:
    result = circuit.copy_empty_like()
    append = appender(result)
    for instruction in circuit.data:
        operation = instruction.operation
        if isinstance(operation, ControlFlowOp):
            operation = operation.replace_blocks(map(_without_barriers, operation.blocks))
        elif type(operation) in (Gate, Instruction) and operation.definition is not None:
            operation = copy(operation)
            operation.definition = _without_barriers(operation.definition)
        if not isinstance(operation, Barrier):
            append(instruction.replace(operation=operation))
    return result


def _no_hls_config(call: Call, findings: Findings) -> Iterator[Call]:
    if findings.has(CHOSEN):
        config = copy(call.options["hls_config"])
        config.methods = {name: how for name, how in config.methods.items() if name == OPTIONS_KEY}
        yield call.using("leave out the methods in hls_config", hls_config=config)


def _higher_level(call: Call, findings: Findings) -> Iterator[Call]:
    level, effort = call.options["optimization_level"], call.options.get("effort")
    if effort is not None:
        yield from _higher_effort(call, findings)
    elif findings.widest_logic:
        for higher in range(max(level + 1, 2), MAX_EFFORT + 1):
            yield call.using(f"optimization_level={higher}", optimization_level=higher)


def _higher_effort(call: Call, findings: Findings) -> Iterator[Call]:
    if call.options["effort"] < MAX_EFFORT and findings.widest_logic:
        yield call.using(f"effort={MAX_EFFORT}", effort=MAX_EFFORT)


def _helper_lines(call: Call, findings: Findings) -> Iterator[Call]:
    if (given := call.options["helper_lines"]) != "auto" and findings.widest_logic > 2:
        for count in (given + 1, "auto"):
            yield call.using(f"--helper-lines {count}", helper_lines=count)


def _marks(call: Call, findings: Findings) -> Iterator[Call]:
    marks = call.circuit.metadata.get("revopt", {})
    is_marked = {
        "constants": any(value is not None for value in marks.get("constants", ())),
        "garbage": any(marks.get("garbage", ())),
    }
    allowed = list(call.options["allow"])
    for name in ("constants", "garbage"):
        if is_marked[name] and name not in allowed:
            allowed = [*allowed, name]
            yield call.using(f"--allow {','.join(allowed)}", allow=allowed)


def _opt_ins(names: Sequence[str], call: Call, findings: Findings) -> Iterator[Call]:
    """Try these opt-ins for a whole program together, as far as they apply."""
    circuit, options, given = call.circuit, call.options, call.options.get("allow", ())
    given = [given] if isinstance(given, str) else list(given)
    # Logic alone is a part of some program, and does not start at zero.
    is_program = any(len(each.qubits) == 1 and each.name != "x" for each in circuit.data)
    applies = {
        "zero_state": is_program and options.get("qubits_initially_zero", True),
        "measured_only": "measure" in circuit.count_ops(),
        "cross_barriers": findings.has(BARRIER),
    }
    new = [name for name in names if applies[name] and name not in given]
    if len(new) >= min(len(names), 2) and options.get("init_method") != "revopt_sampling":
        allow = given + new
        change = f"allow={allow}" if findings.config else f"--allow {','.join(allow)}"
        yield call.using(change, allow=allow)


def _effort_option(call: Call, findings: Findings) -> Iterator[Call]:
    for higher in _higher_effort(call, findings):
        yield replace(higher, change=f"--effort {MAX_EFFORT}")


_OPT_INS: list[Trial] = [
    partial(_opt_ins, names) for names in (PROGRAM_ALLOWANCES, *zip(PROGRAM_ALLOWANCES))
]
# The slowest come last.
FOR_TRANSPILING: list[Trial] = [
    _basis, _no_hls_config, _no_barriers, *_OPT_INS, _clean_qubits, _spare_qubits, _higher_level,
]  # fmt: skip
FOR_THE_COMMAND: list[Trial] = [_no_barriers, _marks, *_OPT_INS, _helper_lines, _effort_option]
