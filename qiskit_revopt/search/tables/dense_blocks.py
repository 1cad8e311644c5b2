"""Re-synthesis of blocks that hold more gates than any function on their few lines needs."""

from dataclasses import replace

from ...core.costs import CX
from ...core.gates import SWAP, Gate
from ...core.network import Network
from ...core.options import Options
from ...rewriting.narrow_blocks import narrow_blocks
from ...verification.simulation import truth_table
from .multiplexers import lower_by_multiplexers

# By effort: the block widths to try, and the width up to which any whole network is tried.
_WIDTHS = ((), (), (4, 6, 9), (3, 4, 5, 6, 7, 8, 10))
_ALWAYS_LINES = (0, 0, 7, 10)
# Logic this narrow is tried when it costs a share of the bound, since structure shortens it.
_SHARE_OF_BOUND = 12
# Past these widths the synthesis takes seconds, so it needs a sure gain.
_QUICK_LINES = (0, 10, 11, 12)
_MAX_LINES = 13
_SECONDS_ON_12_LINES = 4


def multiplexer_bound(num_lines: int) -> int:
    """Return about the most CX gates that any permutation of these lines takes."""
    return (2 * num_lines - 1) * ((1 << num_lines) // 2 - 1)


def resynthesized(network: Network, options: Options, to_beat: int) -> Network | None:
    """Return a classical network lowered afresh from its table, if that may beat a CX count."""
    if options.cost != CX or not options.effort or not network.is_classical:
        return None
    narrow, lines = network.compacted()
    width, bound = len(lines), multiplexer_bound(len(lines))
    if not 3 <= width <= _MAX_LINES:
        return None
    if width > _QUICK_LINES[options.effort]:
        may_pay = to_beat >= 2 * bound
    else:
        share = _SHARE_OF_BOUND if options.effort > 1 else 1
        may_pay = width <= _ALWAYS_LINES[options.effort] or share * to_beat >= bound
    # One synthesis cannot be cut short, so start it only if it fits a time limit.
    if not may_pay or options.lacks_time(_SECONDS_ON_12_LINES * 4.0 ** (width - 12)):
        return None
    fresh = lower_by_multiplexers(truth_table(narrow.with_phase(0)), options, narrow)
    return fresh.relabelled(lines, network.num_lines).with_phase(fresh.phase + network.phase)


def with_dense_blocks_lowered(network: Network, options: Options) -> Network | None:
    """Return ``network`` with its dense blocks lowered afresh, if it has any."""
    is_logic = network.kinds <= SWAP
    if options.cost != CX or (is_logic & (network.sizes > 2)).sum() < 4:
        return None
    prices = [CX.of_gate(gate, network.num_lines) for gate in network]

    def saving(group: list[int]) -> int:
        if len(group) < 4:
            return 0
        lines = {line for position in group for line in network.gates[position].wires}
        return max(sum(prices[position] for position in group) - multiplexer_bound(len(lines)), 0)

    partitions = [narrow_blocks(network, width) for width in _WIDTHS[options.effort]]
    groups = max(partitions, key=lambda groups: sum(map(saving, groups)), default=[])
    if 10 * sum(map(saving, groups)) <= sum(prices):
        return None
    quick = options if len(network) < 500 else replace(options, effort=1)
    parts, waiting = [], list[int]()
    known: dict[tuple[Gate, ...], Network | None] = {}
    for group in groups:
        if saving(group) and not options.out_of_time:
            block, lines = network.take(group).compacted()
            if block.gates not in known:
                known[block.gates] = resynthesized(block, quick, CX.of(block))
            if (fresh := known[block.gates]) is not None:
                parts += [network.take(waiting), fresh.relabelled(lines, network.num_lines)]
                waiting = []
                continue
        waiting += group
    return Network.concatenate([*parts, network.take(waiting).with_phase(network.phase)])
