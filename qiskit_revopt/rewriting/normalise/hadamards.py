"""Remove pairs of H gates by exchanging the gates between them: H·CCZ·H is a Toffoli."""

import numpy as np

from ...core.gates import PHASE, POSITIVE, X_TYPE, Z_ANGLE, H, X
from ...core.network import Array, GateArrays, Network
from ...core.runtime.kernel import kernel
from ...core.runtime.trail import step


@step("removing H pairs")
def remove_hadamard_pairs(network: Network) -> Network:
    """Return an equivalent network in which no pair of H gates hides logic."""
    while np.count_nonzero(network.kinds == H) > 1:
        kinds, roles, args = network.kinds.copy(), network.roles.copy(), network.args.copy()
        gates = GateArrays(kinds, network.starts, network.wires, roles, args)
        owner = np.repeat(np.arange(len(network)), network.sizes)
        keep = np.ones(len(network), dtype=np.int64)
        # Adjacent pairs go first: they would otherwise pair off with the wrong partners.
        for exchange in (0, 1):
            top = np.full(network.num_wires, -1, dtype=np.int64)
            _pair_off(gates, owner, keep, top, roles.copy(), exchange)
        if keep.all():
            break
        targets_last = np.argsort(
            2 * owner + (roles == X_TYPE) * (kinds[owner] == X), kind="stable"
        )
        exchanged = Network(
            network.num_lines, kinds, network.starts, network.wires[targets_last],
            roles[targets_last], args, network.opaques,
        )  # fmt: skip
        network = exchanged.take(np.flatnonzero(keep)).with_phase(network.phase)
    return network


@kernel
def _pair_off(
    gates: GateArrays, owner: Array, keep: Array, top: Array, below: Array, exchange: int
) -> None:
    kinds, _, wires, roles, args = gates
    for slot in range(len(wires)):
        if not keep[owner[slot]]:
            continue
        below[slot] = opening = top[wires[slot]]
        top[wires[slot]] = slot
        if kinds[owner[slot]] != H:
            continue
        while exchange and opening >= 0:
            g = owner[opening]
            is_flip = kinds[g] == X and roles[opening] == X_TYPE
            is_sign = kinds[g] == PHASE and args[g] == Z_ANGLE and roles[opening] == POSITIVE
            if not (is_flip or is_sign):
                break
            opening = below[opening]
        if opening < 0 or kinds[owner[opening]] != H or not keep[owner[opening]]:
            continue
        keep[owner[slot]] = keep[owner[opening]] = 0
        between = below[slot]
        top[wires[slot]] = below[opening] if between == opening else -1
        while between != opening:
            g = owner[between]
            if kinds[g] == X:
                kinds[g], args[g], roles[between] = PHASE, Z_ANGLE, POSITIVE
            else:
                kinds[g], args[g], roles[between] = X, 0, X_TYPE
            between = below[between]
