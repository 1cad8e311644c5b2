"""``with_fewer_ands``: sweeps of resubstitution, until the work is spent or they gain no more."""

import numpy as np

from ....core.gf2.graph import AND, XOR
from ....core.gf2.netlist import Netlist
from .decision_lists import Problem
from .editable import KIND, editable, netlist_of, sizes
from .resubstitution import Scratch, Style, sweep
from .windows import Window

_OPENING = [Style(2, 2, 0, 16, 0, 0), Style(3, 3, 12, 16, 0, 0), Style(3, 4, 16, 16, 0, 0)]
_CYCLE = [Style(4, 6, 16, 16, 2, 0), Style(5, 8, 16, 16, 2, 0), Style(6, 11, 16, 16, 2, 0)]
# Kernels return this often, so that Ctrl-C and the bound on work are heeded.
_BATCH = 500


def with_fewer_ands(netlist: Netlist, work: int, seed: int = 0) -> Netlist:
    """Return the same function with fewer ANDs, or else ``netlist`` itself.

    Args:
        work: The most to spend, in the unit of ``Budget``.
    """
    if work <= 0 or netlist.num_ands < 2:
        return netlist
    nodes = editable(netlist)
    window, problem, scratch = Window.empty(), Problem.empty(), Scratch.of(nodes, seed)
    start = best = sizes(nodes)
    kept, sweeps, last_gain = nodes, 0, 0
    while problem.work[0] < work and sweeps < 2 * last_gain + 6:
        style = _OPENING[sweeps] if sweeps < len(_OPENING) else _CYCLE[sweeps % len(_CYCLE)]
        targets = np.flatnonzero(np.isin(nodes[:, KIND], (AND, XOR)))
        for first in range(0, len(targets), _BATCH):
            if problem.work[0] < work:
                sweep(nodes, targets[first : first + _BATCH], style, window, problem, scratch)
        sweeps += 1
        if (size := sizes(nodes)) < best:
            last_gain = sweeps if size[0] < best[0] else last_gain
            kept, best = nodes.copy(), size
    return netlist_of(kept, netlist.inputs) if best[0] < start[0] else netlist
