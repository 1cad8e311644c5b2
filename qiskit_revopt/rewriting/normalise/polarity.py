"""Negative controls written with NOT gates, for the papers' library of positive controls."""

from ...core.gates import NEGATIVE, Gate, X, toffoli
from ...core.network import Network


def with_positive_controls(network: Network) -> Network:
    """Return ``network`` with no negative control. A line stays negated for as long as it can."""
    if not (network.roles == NEGATIVE).any():
        return network
    negated: set[int] = set()
    gates: list[Gate] = []
    for gate in network:
        if gate.kind == X and not gate.controls:
            negated.symmetric_difference_update(gate.targets)
            continue
        plain = gate.positive if gate.kind == X else gate.positive + gate.targets
        wrong = negated.intersection(plain) | set(gate.negative).difference(negated)
        gates += map(toffoli, sorted(wrong))
        negated ^= wrong
        gates.append(gate._replace(positive=tuple(sorted(gate.controls)), negative=()))
    return network.with_gates(gates + [toffoli(line) for line in sorted(negated)])
