"""One way to rewrite a circuit, and its control-flow bodies, for the init stage."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qiskit import QuantumCircuit

from ..core.costs import CX
from ..core.functions import functions_in
from ..core.gates import OPAQUE, Gate, Opaque
from ..core.network import Network
from ..core.options import Options
from ..rewriting.cancellation import cancel_gates
from ..rewriting.swaps import split_off_swaps
from ..search.lower import lower_locally
from ..search.pipeline import optimize_and_lower, optimize_network
from .collect import Collector
from .emit import emit
from .linear_functions import linear_function_gates
from .recognisers import recognise


@dataclass
class Candidate:
    """A circuit, and the cost of its logic before and after by our own estimates."""

    circuit: QuantumCircuit
    before: int = 0
    after: int = 0
    widest_function: int = 0
    has_library_gates: bool = False
    # Qiskit believes gates' names, and 2.5 takes a qubit reset in one branch for clean in all.
    misleads_qiskit: bool = False
    widest_gate: int = 0


@dataclass(frozen=True)
class CandidateBuilder:
    """Rewrites circuits under one set of choices.

    Attributes:
        keep: Names of gates to leave to Qiskit.
        elides_swaps: SWAP gates will move into the layout, so they are free.
        local: Keep each gate's CX gates among its own qubits, which suits routing.
    """

    options: Options
    keep: Collection[str]
    clean: frozenset[int] = frozenset()
    elides_swaps: bool = False
    added_qubits: int = 0
    local: bool = False

    def build(self, circuit: QuantumCircuit) -> Candidate:
        """Return the candidate, whose circuit is ``circuit`` itself if nothing is gained."""
        options = replace(self.options, clean_lines=self.clean, helper_lines=self.added_qubits)
        for_bodies = CandidateBuilder(self.options, self.keep, local=self.local)
        bodies: list[tuple[QuantumCircuit, Candidate]] = []

        def rewrite_body(body: QuantumCircuit) -> QuantumCircuit:
            bodies.append((body, for_bodies.build(body)))
            return bodies[-1][1].circuit

        collector = Collector(
            for_lowering=options.cost.lowers,
            keep=self.keep,
            recognise=self._recognise,
            rewrite_block=rewrite_body,
        )
        network, swaps = collector.collect(circuit), list[Gate]()
        if self.elides_swaps:
            network, swaps = split_off_swaps(network)
        if not options.cost.lowers:
            result = optimize_network(network, options)
        else:
            result = (lower_locally if self.local else optimize_and_lower)(network, options)

        widest = int(network.sizes[network.kinds != OPAQUE].max(initial=0))
        functions = [function.num_lines for function in functions_in(network)]
        inner = [body for _, body in bodies]
        candidate = Candidate(
            circuit,
            before=_gate_by_gate_cost(network, options) + sum(body.before for body in inner),
            after=options.cost.of(result) + sum(body.after for body in inner),
            widest_function=max([0, *functions, *(body.widest_function for body in inner)]),
            has_library_gates=collector.opened_library_gate
            or any(body.has_library_gates for body in inner),
            misleads_qiskit=collector.found_impostor
            or any(body.misleads_qiskit or "reset" in old.count_ops() for old, body in bodies),
            widest_gate=max([widest, *functions]),
        )
        old, new = ((options.cost.of(each), CX.of(each)) for each in (network, result))
        if (
            new < old
            or (options.cost.lowers and widest > 2)
            or collector.opened_library_gate
            or collector.found_impostor
            or any(body.circuit is not original for original, body in bodies)
        ):
            candidate.circuit = emit(result + Network.from_gates(result.num_lines, swaps), circuit)
        return candidate

    def _recognise(self, operation: Any) -> Opaque | Network | None:
        return recognise(operation, self.keep) or linear_function_gates(operation, self.options)


def _gate_by_gate_cost(network: Network, options: Options) -> int:
    """Estimate Qiskit's count from below: it cancels equal gates, and uses clean qubits."""
    network = cancel_gates(network, widest_merge=0)
    has_clean = bool(options.clean_lines) or any(opaque.resets for opaque in network.opaques)
    if not has_clean or not options.cost.lowers:
        return options.cost.of(network)
    is_wide = (network.sizes > 3) & (network.kinds != OPAQUE)
    step, offset = (6, 12) if options.cost == CX else (8, 17)
    narrow = options.cost.of(network.take(np.flatnonzero(~is_wide)))
    return narrow + int((step * network.sizes[is_wide] - offset).sum())
