"""Other optimisers and MQT QCEC, each in a worker process that is stopped at a time limit.

A peer gets the circuit as Toffoli, Clifford+T and Rz gates. Qiskit's level 3 then brings its
output to the target, outside the peer's time.
"""

import multiprocessing
import signal
import time
from collections.abc import Callable
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from qiskit import QuantumCircuit, qasm2, transpile

from .targets import BASELINE_LEVEL, Measurement, Target

TIME_LIMIT = 60
_WARM_UP = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\nccx q[0],q[1],q[2];\n'
_INPUT_BASIS = ["x", "cx", "ccx", "h", "z", "s", "sdg", "t", "tdg", "rz"]


class PeerError(Exception):
    """A peer raised, crashed or ran out of time."""


def _tzap(program: str) -> str:
    import tzap

    return str(tzap.optimize_qasm(program, decompose_ccx=True, decompose_cz=True).qasm)


def _pytket(program: str) -> str:
    from pytket import passes, qasm

    circuit = qasm.circuit_from_qasm_str(program, maxwidth=1 << 20)
    passes.FullPeepholeOptimise(allow_swaps=False).apply(circuit)
    return str(qasm.circuit_to_qasm_str(circuit))


def _pyzx(program: str) -> str:
    import pyzx

    graph = pyzx.Circuit.from_qasm(program).to_basic_gates().to_graph()
    # Teleportation gives full_reduce's T count and keeps the CX structure.
    circuit = pyzx.Circuit.from_graph(pyzx.teleport_reduce(graph)).split_phase_gates()
    return str(pyzx.basic_optimization(circuit.to_basic_gates()).to_qasm())


def _qcec(circuit: QuantumCircuit, result: QuantumCircuit) -> str:
    from mqt import qcec

    return str(qcec.verify(circuit, result, parallel=False).equivalence.name)


PEERS = {"tzap": _tzap, "pytket": _pytket, "pyzx": _pyzx}


class Worker:
    """A process that runs one call at a time, each within a limit on its CPU time."""

    def __init__(self, time_limit: float = TIME_LIMIT) -> None:
        self.time_limit = time_limit
        self.warm: set[str] = set()  # the peers that this process has run
        self._process: Any = None

    def call(self, module: str, function: Callable[..., Any], *args: Any) -> tuple[Any, float]:
        """Return ``function(*args)`` and its CPU time, without that of importing ``module``."""
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            self._pipe, far_end = context.Pipe()
            self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
            self._process.start()
            far_end.close()
        try:
            self._pipe.send((module, function, args, self.time_limit))
            answer = self._pipe.recv()
        except (EOFError, OSError):
            self._process.join()
            code, self._process = self._process.exitcode, None
            self.warm.clear()
            stopped = code == -signal.SIGPROF
            reason = f"stopped after {self.time_limit:g} s" if stopped else f"exit code {code}"
            raise PeerError(reason) from None
        if isinstance(answer, PeerError):
            raise answer
        return answer


def _serve(pipe: Connection) -> None:
    while True:
        try:
            module, function, args, time_limit = pipe.recv()
        except EOFError:
            return
        try:
            import_module(module)
            signal.setitimer(signal.ITIMER_PROF, time_limit)  # its signal ends the process
            start = time.process_time()
            answer: Any = function(*args), time.process_time() - start
        except Exception as error:
            answer = PeerError(Measurement.failed(error).failure)
        signal.setitimer(signal.ITIMER_PROF, 0)
        pipe.send(answer)


def measure_peer(worker: Worker, peer: str, circuit: QuantumCircuit, target: Target) -> Measurement:
    """Return the counts of ``peer``'s result for ``target``."""
    unmeasured = _lowered(circuit.remove_final_measurements(inplace=False), target)
    try:
        if peer not in worker.warm:
            worker.call(peer, PEERS[peer], _WARM_UP)
            worker.warm.add(peer)
        program, seconds = worker.call(peer, PEERS[peer], qasm2.dumps(unmeasured))
    except PeerError as error:
        return Measurement(failure=str(error))
    output = qasm2.loads(program, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    return Measurement.of(target.compile(output, BASELINE_LEVEL)[0], seconds)


def ask_qcec(
    worker: Worker, circuit: QuantumCircuit, result: QuantumCircuit, target: Target
) -> str:
    """Return MQT QCEC's verdict on ``result``, or why it gave none."""
    # QCEC reads neither open controls nor library gates, so Qiskit expands them.
    original = _lowered(circuit, Target(target.name))
    try:
        return str(worker.call("mqt.qcec", _qcec, original, result)[0])
    except PeerError as error:
        return str(error)


def _lowered(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    return transpile(
        circuit,
        basis_gates=_INPUT_BASIS,
        optimization_level=0,
        qubits_initially_zero=target.idle_qubits is not None,
    )
