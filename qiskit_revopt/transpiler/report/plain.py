"""Plain Qiskit's counts for a circuit, or why there are none.

A call into Qiskit cannot be stopped, so one that might stall runs in a process of its own.
"""

import json
import os
import pickle
import subprocess
import sys
import warnings
from contextlib import redirect_stdout, suppress
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import ControlledGate, library
from qiskit.transpiler import PassManager, generate_preset_pass_manager

from ...formats.text import is_failure, printable
from ..stages.wide_mcx import AVERTED_KEY, WideGateSynthesis
from .counts import Counts, counts_of

PATIENCE_SECONDS = 20
# Qiskit builds these from all rows of their truth table, which past this width fills the memory.
_FROM_TABLE = (library.IntegerComparatorGate, library.PhaseOracleGate, library.BitFlipOracleGate)
_HOPELESS_QUBITS = 24
# Qiskit is quick over any gate on this many qubits, unless it must approximate.
_QUICK_QUBITS = 6


class Plain(NamedTuple):
    """``status`` is ``"ok"``, ``"fails"``, ``"stalls"`` or ``"miscompiles"``."""

    status: str
    counts: Counts | None = None
    remark: str = ""


class PlainRun(NamedTuple):
    """What to ask of Qiskit.

    Attributes:
        options: For ``generate_preset_pass_manager``.
        config: What those come to, if known.
        expand: As for ``counts_of``.
    """

    circuit: QuantumCircuit
    options: dict[str, Any]
    config: Any = None
    expand: bool = False


def plain_result(run: PlainRun, whole_gates: list[Any], *, approximates: bool) -> Plain:
    """Return what Qiskit makes of a circuit, which holds ``whole_gates`` for it to synthesise."""
    if (remark := sure_stall(run, whole_gates)) is not None:
        return Plain("stalls", remark=f"Plain Qiskit would stall: {remark}.")
    if any(approximates or gate.num_qubits > _QUICK_QUBITS for gate in whole_gates):
        if (result := _in_another_process(run)) is not None:
            return result
    return _measured(run)


def sure_stall(run: PlainRun, whole_gates: list[Any]) -> str | None:
    """Return why Qiskit would never finish, if that is clear beforehand."""
    config, width = run.config, run.circuit.num_qubits
    for gate in whole_gates:
        while not isinstance(gate, _FROM_TABLE) and hasattr(gate, "base_op"):
            gate = gate.base_op
        if isinstance(gate, ControlledGate):  # it is defined already
            continue
        if not isinstance(gate, _FROM_TABLE) or gate.num_qubits < _HOPELESS_QUBITS:
            continue
        inputs = gate.num_qubits - (not isinstance(gate, library.PhaseOracleGate))
        if isinstance(gate, library.IntegerComparatorGate) and config is not None:
            has_helpers = config.qubits_initially_zero and width >= 2 * inputs
            if has_helpers or gate.name in getattr(config.hls_config, "methods", ()):
                continue
        return f"it builds {gate.name} from a truth table of 2^{inputs} rows"
    return None


def _measured(run: PlainRun) -> Plain:
    try:
        with warnings.catch_warnings():  # they are not about the user's result
            warnings.simplefilter("ignore")
            result = generate_preset_pass_manager(**run.options).run(run.circuit)
        counts = counts_of(result, expand=run.expand)
        guard = PassManager([] if run.config is None else [WideGateSynthesis(run.config)])
        guard.run(run.circuit)
    except BaseException as error:  # a Rust panic among them
        if not isinstance(error, MemoryError) and not is_failure(error):
            raise
        message = " ".join(str(getattr(error, "message", error)).split())
        cause = printable(message.partition(". ")[0][:160]) or type(error).__name__
        return Plain("fails", remark=f"Plain Qiskit fails: {cause}")
    if guard.property_set[AVERTED_KEY]:
        remark = (
            "Plain Qiskit's circuit is not to be trusted: for a gate with 20 or more controls it "
            "picks synth_mcx_2_dirty_kg24, which gives a wrong circuit in Qiskit 2.6.3."
        )
        return Plain("miscompiles", counts, remark)
    return Plain("ok", counts)


def _in_another_process(run: PlainRun) -> Plain | None:
    """Return ``None`` if the circuit cannot travel, as when its gates' classes are local."""
    try:
        request = pickle.dumps(run)
        done = subprocess.run(
            [sys.executable, "-c", f"from {__name__} import serve; serve()"],
            input=request,
            capture_output=True,
            timeout=PATIENCE_SECONDS,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            check=False,
        )
    except subprocess.TimeoutExpired:
        return Plain("stalls", remark=f"Plain Qiskit was stopped after {PATIENCE_SECONDS} s.")
    except (pickle.PicklingError, AttributeError, TypeError, OSError):
        return None
    if done.returncode < 0:
        return Plain("fails", remark="Plain Qiskit crashed, or ran out of memory.")
    with suppress(ValueError, IndexError):
        return Plain(*json.loads(done.stdout.splitlines()[-1]))
    return None


def serve() -> None:
    """Answer the request of the process that started this one."""
    with redirect_stdout(sys.stderr):
        result = _measured(pickle.load(sys.stdin.buffer))
    print(json.dumps(result))
