"""Bring Toffoli gates and CNOTs together, so that they form Peres gates."""

from ...core.gates import Gate
from ...core.network import Network
from ...core.peres import is_peres_pair, with_peres_gates

_REACH = 16


def with_gathered_peres_gates(network: Network) -> Network:
    """Return ``network`` with as many Peres gates as moving commuting gates exposes."""
    gates = list(network)
    position = 0
    while position < len(gates):
        position = _pair_up(gates, position)
    return with_peres_gates(network.with_gates(gates))


def _pair_up(gates: list[Gate], position: int) -> int:
    """Put a partner right after the gate at ``position``, if any; return where to go on."""
    first = gates[position]
    if len(first.positive) not in (1, 2):
        return position + 1
    earlier: list[Gate] = []
    later: list[Gate] = []
    for stop, gate in enumerate(gates[position + 1 : position + _REACH], position + 2):
        is_free = all(gate.commutes_with(other) for other in later)
        if is_free and is_peres_pair(first, gate):
            gates[position:stop] = *earlier, first, gate, *later
            return position + len(earlier) + 2
        (earlier if is_free and gate.commutes_with(first) else later).append(gate)
    return position + 1
