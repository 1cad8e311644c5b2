"""Patterns that fall into parts with no line in common.

Such parts can lie any distance apart, which makes them slow to look for. They are nearly always
needless, because one of the parts is reducible alone.
"""

import numpy as np

from ...core.gates import Gate
from ...core.network import Array, Network
from ...core.runtime.budget import Budget
from .arcs import FIELD, MAX_TEMPLATE_GATES, NEGATIVE_FIELD, TARGET_FIELD
from .matcher import Limits, match_rules
from .rules import FIRST_LINE, PATTERN_KINDS, RuleTable

_LIMITS = Limits(MAX_TEMPLATE_GATES, 1 << 20)


def needs_split_patterns(table: RuleTable, weights: Array) -> bool:
    """Whether some split pattern of ``table`` is beyond a search for connected ones."""
    signatures = table.rules[:, FIRST_LINE::2]
    touched = (signatures | signatures >> NEGATIVE_FIELD | signatures >> TARGET_FIELD) & FIELD
    joined = np.ones((len(touched), 1), dtype=np.int64)
    for _ in range(touched.shape[1]):
        joined = np.bitwise_or.reduce(touched * (touched & joined != 0), axis=1, keepdims=True)
    for rule in table.rules[(touched & ~joined).any(axis=1)].tolist():
        gates = _pattern(rule[PATTERN_KINDS], rule[FIRST_LINE::2])
        parts = [Network.from_gates(weights.shape[1] - 1, part) for part in _parts(gates)]
        if all(match_rules(p, table, weights, _LIMITS, Budget()).network is p for p in parts):
            return True
    return False


def _pattern(kinds: int, signatures: list[int]) -> list[Gate]:
    def lines(bit: int) -> tuple[int, ...]:
        return tuple(line for line, signature in enumerate(signatures) if signature >> bit & 1)

    return [
        Gate(kinds >> 2 * i & 3, lines(TARGET_FIELD + i), lines(i), lines(NEGATIVE_FIELD + i))
        for i in reversed(range((max(signatures) >> TARGET_FIELD).bit_length()))
    ]


def _parts(gates: list[Gate]) -> tuple[list[Gate], list[Gate]]:
    """Return the gates that are connected to the first, and the others."""
    lines = set(gates[0].wires)
    for _ in gates:
        lines.update(*(gate.wires for gate in gates if not lines.isdisjoint(gate.wires)))
    return (
        [gate for gate in gates if gate.targets[0] in lines],
        [gate for gate in gates if gate.targets[0] not in lines],
    )
