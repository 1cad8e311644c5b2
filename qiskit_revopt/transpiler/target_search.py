"""Builds candidate circuits for a transpiler target, and keeps the one that ends cheapest.

Counts before routing say little about counts after it. So where the margin is thin, each
candidate and the original go through Qiskit's own pipeline, and the final counts decide.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.transpiler import TranspilerError

from ..core.costs import CX, T
from ..core.errors import LimitError
from ..core.functions import Function
from ..core.gates import OPAQUE, Gate
from ..core.network import Network
from ..core.options import Options
from ..rewriting.cancellation import cancel_gates
from ..rewriting.swaps import split_off_swaps
from ..search.optimize import optimize_and_lower, optimize_network
from .collect import Collector
from .emit import emit
from .linear_functions import linear_function_gates
from .recognisers import recognise
from .stock_stages import stock_pass_manager
from .targets import TargetTraits, final_counts

# At or below this share of the gate-by-gate cost, we win without asking Qiskit's pipeline.
_SAFE_PERCENT = 75
_SAFE_PERCENT_ROUTED = 50
_MAX_IDLE_QUBITS = 8


@dataclass
class Outcome:
    """A circuit, and the cost of the logic before and after, by our own estimates."""

    circuit: QuantumCircuit
    before: int = 0
    after: int = 0
    # Qiskit's result is no fallback: it would be wrong, or can take exponential time.
    must_replace: bool = False
    has_wide_logic: bool = False


def best_for_target(
    circuit: QuantumCircuit, config: Any, level: int, traits: TargetTraits, options: Options
) -> Outcome:
    """Return the best candidate, whose circuit is ``circuit`` itself if none gains."""
    is_routed = traits.device_width is not None
    search = _Search(traits, replace(options, coupled=is_routed))
    clean = _clean_lines(circuit) if config.qubits_initially_zero else frozenset()
    elides_swaps = level >= 2 and config.routing_method != "none"
    try:
        outcomes = [search.optimized(circuit, clean, elides_swaps)]
    except LimitError:  # too wide for us, but perhaps not for Qiskit
        return Outcome(circuit)
    first = outcomes[0]
    if first.circuit is circuit or not options.cost.lowers:
        return first
    if is_routed and config.qubits_initially_zero and not config.initial_layout and level >= 2:
        idle = min((traits.device_width or 0) - circuit.num_qubits, _MAX_IDLE_QUBITS)
        if idle > 0 and first.has_wide_logic:
            wider = search.optimized(circuit, clean, elides_swaps, idle)
            outcomes += [wider] * (wider.after < first.after)
    safe_percent = _SAFE_PERCENT_ROUTED if is_routed else _SAFE_PERCENT
    if not first.must_replace and 100 * first.after > safe_percent * first.before:
        outcomes.append(Outcome(circuit, first.before, first.before))
    if len(outcomes) == 1:
        return first
    seed = config.seed_transpiler or 0
    stock = stock_pass_manager(config, level, seed_transpiler=seed, scheduling_method=None)

    def final_price(outcome: Outcome) -> tuple[int, ...]:
        try:
            counts = final_counts(stock.run(outcome.circuit))
        except TranspilerError:
            return (1,)
        return (0, *(counts[::-1] if options.cost == T else counts))

    return min(outcomes, key=final_price)


def _clean_lines(circuit: QuantumCircuit) -> frozenset[int]:
    """Return the idle qubits, or failing that all, each of which is clean until its first use."""
    used = {
        qubit
        for instruction in circuit.data
        if instruction.name not in ("barrier", "delay", "measure")
        for qubit in instruction.qubits
    }
    idle = frozenset(line for line, qubit in enumerate(circuit.qubits) if qubit not in used)
    return idle or frozenset(range(circuit.num_qubits))


@dataclass(frozen=True)
class _Search:
    traits: TargetTraits
    options: Options

    def optimized(
        self, circuit: QuantumCircuit, clean: frozenset[int] = frozenset(),
        elides_swaps: bool = False, idle: int = 0,
    ) -> Outcome:  # fmt: skip
        options = replace(self.options, clean_lines=clean, helper_lines=idle)
        bodies: list[tuple[QuantumCircuit, Outcome]] = []

        def rewrite_body(body: QuantumCircuit) -> QuantumCircuit:
            bodies.append((body, self.optimized(body)))
            return bodies[-1][1].circuit

        collector = Collector(
            for_lowering=options.cost.lowers,
            keep=self.traits.reserved_names,
            recognise=lambda operation: recognise(operation) or self._linear(operation),
            rewrite_block=rewrite_body,
        )
        network, swaps = collector.collect(circuit), list[Gate]()
        if elides_swaps:
            network, swaps = split_off_swaps(network)
        has_functions = any(isinstance(opaque.source, Function) for opaque in network.opaques)
        result = (optimize_and_lower if options.cost.lowers else optimize_network)(network, options)
        has_wide_logic = has_functions or bool((network.sizes[network.kinds != OPAQUE] > 3).any())
        outcome = Outcome(
            circuit,
            _gate_by_gate_cost(network, options) + sum(body.before for _, body in bodies),
            options.cost.of(result) + sum(body.after for _, body in bodies),
            has_functions or collector.found_impostor or any(b.must_replace for _, b in bodies),
            has_wide_logic,
        )
        is_changed = any(new.circuit is not old for old, new in bodies)
        if outcome.must_replace or is_changed or self._gains(network, result):
            outcome.circuit = emit(result + Network.from_gates(result.num_lines, swaps), circuit)
        return outcome

    def _linear(self, operation: Any) -> Network | None:
        return linear_function_gates(operation, self.options)

    def _gains(self, network: Network, result: Network) -> bool:
        cost = self.options.cost
        if cost.lowers and (network.sizes[network.kinds != OPAQUE] > 2).any():
            return True
        return (cost.of(result), CX.of(result)) < (cost.of(network), CX.of(network))


def _gate_by_gate_cost(network: Network, options: Options) -> int:
    """Estimate Qiskit's count from below: it cancels equal gates, and uses clean qubits."""
    network = cancel_gates(network, widest_merge=0)
    if not options.cost.lowers:
        return options.cost.of(network)
    has_clean = bool(options.clean_lines) or any(opaque.resets for opaque in network.opaques)
    if not has_clean:
        return options.cost.of(network)
    is_wide = (network.sizes > 3) & (network.kinds != OPAQUE)
    step, offset = (6, 12) if options.cost == CX else (8, 17)
    narrow = options.cost.of(network.take(np.flatnonzero(~is_wide)))
    return narrow + int((step * network.sizes[is_wide] - offset).sum())
