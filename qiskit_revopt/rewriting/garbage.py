"""Dead gate removal: drop the gates that reach only garbage outputs."""

from collections.abc import Collection

from ..core.gates import OPAQUE, PHASE, SWAP, X
from ..core.network import Network

# What the rest of the circuit needs of a line: nothing, its value, or its phases too.
_DEAD, _VALUE, _COHERENT = range(3)


def drop_dead_gates(network: Network, garbage: Collection[int]) -> Network:
    """Return ``network`` without the gates that no other output depends on.

    Measuring the lines outside ``garbage`` gives the same results as before, on any input.
    A gate on a garbage line stays if it dephases a control that later interferes.
    """
    needs = [_DEAD if wire in garbage else _VALUE for wire in range(network.num_wires)]
    kept = []
    for position in reversed(range(len(network))):
        gate = network.gates[position]
        on_controls = max((needs[line] for line in gate.controls), default=_DEAD)
        on_targets = max((needs[line] for line in gate.targets), default=_DEAD)
        if gate.kind not in (PHASE, OPAQUE) and on_targets == _DEAD and on_controls < _COHERENT:
            continue
        kept.append(position)
        if gate.kind == SWAP and not gate.controls:
            first, second = gate.targets
            needs[first], needs[second] = needs[second], needs[first]
            continue
        for line in gate.controls:
            needs[line] = max(needs[line], _VALUE)
        for line in gate.targets:
            needs[line] = max(on_controls, on_targets) if gate.kind in (X, SWAP) else _COHERENT
    if len(kept) == len(network):
        return network
    return network.take(kept[::-1]).with_phase(network.phase)
