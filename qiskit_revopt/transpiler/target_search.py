"""Builds candidate circuits for a transpiler target, and keeps the one that ends cheapest.

Counts before routing say little about counts after it. So where the choice is close, each
candidate, the original among them, goes through Qiskit's own pipeline, and its counts decide.
"""

from dataclasses import replace
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import TranspilerError

from ..core.costs import T
from ..core.options import Options
from ..lowering.multi_controlled import NoSpareLineError
from .candidates import Candidate, CandidateBuilder
from .stock_stages import stock_pass_manager
from .targets import TargetTraits, final_counts

# At or below this share of the gate-by-gate cost, we win without asking Qiskit's pipeline.
_SAFE_PERCENT = 75
_SAFE_PERCENT_ROUTED = 55
# Routing seldom makes up for more gates than this, beside the best candidate's.
_RIVAL_PERCENT = 130
_MAX_IDLE_QUBITS = 8
_WIDEST_COMPARED_FUNCTION = 6


def best_for_target(
    circuit: QuantumCircuit, config: Any, level: int, traits: TargetTraits, options: Options
) -> Candidate:
    """Return the best candidate, whose circuit is ``circuit`` itself if none gains."""
    is_routed = traits.device_width is not None
    builder = CandidateBuilder(
        replace(options, coupled=is_routed),
        traits.reserved_names,
        clean=_clean_lines(circuit) if config.qubits_initially_zero else frozenset(),
        elides_swaps=level >= 2 and config.routing_method != "none",
    )
    try:
        first = builder.build(circuit)
    except NoSpareLineError:  # Qiskit rounds the finest angles away
        return Candidate(circuit)
    if first.circuit is circuit:
        return first

    candidates = [first]
    if traits.device_width is not None and options.effort >= 2 and options.cost.lowers:
        if options.cost != T and not first.widest_function:
            candidates.append(replace(builder, local=True).build(circuit))
        idle = min(traits.device_width - circuit.num_qubits, _MAX_IDLE_QUBITS)
        # Qiskit cannot place added qubits beside a given layout.
        if config.qubits_initially_zero and config.initial_layout is None:
            if idle > 0 and first.widest_gate > 3:
                wider = replace(builder, added_qubits=idle).build(circuit)
                candidates += [wider] * (wider.after < first.after)
    fewest = min(candidate.after for candidate in candidates)
    candidates = [c for c in candidates if c is first or 100 * c.after <= _RIVAL_PERCENT * fewest]
    if _original_may_win(first, fewest, config, traits, options):
        candidates.append(Candidate(circuit, first.before, first.before))
    if len(candidates) == 1:
        return first

    seed = config.seed_transpiler or 0
    stock = stock_pass_manager(config, level, seed_transpiler=seed, scheduling_method=None)

    def final_price(candidate: Candidate) -> tuple[int, ...]:
        try:
            counts = final_counts(stock.run(candidate.circuit))
        except TranspilerError:  # if every candidate fails, the real run will say why
            return (1,)
        return (0, *(counts[::-1] if options.cost == T else counts[:1]))

    return min(candidates, key=final_price)


def _original_may_win(
    first: Candidate, fewest: int, config: Any, traits: TargetTraits, options: Options
) -> bool:
    """Whether it is safe, and worth the time, to see what Qiskit makes of the original."""
    if first.misleads_qiskit or not traits.has_basis:
        return False
    # Qiskit can take exponential time over a function, and long to approximate even a small one.
    if first.widest_function > (0 if options.cost == T else _WIDEST_COMPARED_FUNCTION):
        return False
    if first.has_library_gates or traits.has_other_entanglers:  # our estimate says nothing
        return True
    if traits.device_width is None:
        return 100 * fewest > _SAFE_PERCENT * first.before
    may_be_routed = first.widest_gate <= 2 or config.routing_method == "none"
    return may_be_routed or 100 * fewest > _SAFE_PERCENT_ROUTED * first.before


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
