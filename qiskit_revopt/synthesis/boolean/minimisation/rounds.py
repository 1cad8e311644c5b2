"""``with_fewer_ands``: sweeps of resubstitution, until the work is spent or they gain no more.

Cuts of two to four leaves come first, and recover XORs, majorities and multiplexers. Wider cuts
follow in a cycle, which ends in a sweep that may lose a little, to leave a local minimum. Testa,
Soeken, Riener, Amarù and De Micheli (DATE 2020) repeat rewriting, resubstitution and refactoring
in the same way; here one move does all three.
"""

from itertools import chain, cycle

import numpy as np

from ....core.gf2.graph import AND, XOR
from ....core.gf2.netlist import Netlist
from .decision_lists import Problem
from .editable import KIND, editable, netlist_of, sizes
from .resubstitution import Scratch, Style, sweep
from .windows import MAX_LEAVES, Window

# XORs are free to the user, but each gives an AND another reader, which keeps it alive.
_WIDE = Style(5, MAX_LEAVES, guesses=16, and_price=4, slack=0, climbs=0)
_OPENING = [
    Style(2, 2, guesses=0, and_price=16, slack=0, climbs=0),
    Style(3, 3, guesses=12, and_price=16, slack=0, climbs=0),
    Style(3, 4, guesses=16, and_price=16, slack=0, climbs=0),
    _WIDE._replace(most_leaves=6),
]
_CYCLE = [
    *[_WIDE._replace(most_leaves=9), _WIDE] * 3,
    _WIDE._replace(and_price=16),
    _WIDE._replace(slack=25, climbs=20),
]
# Kernels return this often, so that Ctrl-C and the bound on work are heeded.
_BATCH = 200
# With no gain the search ends at this many times the work of the last, plus this part of all.
_PATIENCE, _FIRST_PART = 3, 16


def with_fewer_ands(netlist: Netlist, work: int, seed: int = 0) -> Netlist:
    """Return the same function with fewer ANDs, or else ``netlist`` itself.

    Args:
        work: The most to spend, in the unit of ``Budget``.
    """
    if work <= 0 or not netlist.num_ands:
        return netlist
    nodes = editable(netlist)
    window, problem, scratch = Window.empty(), Problem.empty(), Scratch.of(nodes, seed)
    start = best = sizes(nodes)
    kept, end = nodes, work
    for number, style in enumerate(chain(_OPENING, cycle(_CYCLE))):
        targets = np.flatnonzero(np.isin(nodes[:, KIND], (AND, XOR)))
        for first in range(0, len(targets), _BATCH):
            if problem.work[0] < work:
                sweep(nodes, targets[first : first + _BATCH], style, window, problem, scratch)
        size, spent = sizes(nodes), int(problem.work[0])
        if size[0] < best[0] or number == len(_OPENING) - 1:
            end = min(_PATIENCE * spent + work // _FIRST_PART, work)
        if size < best:
            kept, best = nodes.copy(), size
        if not best[0] or spent >= (end if number >= len(_OPENING) else work):
            break
    return netlist_of(kept, netlist.inputs) if best[0] < start[0] else netlist
