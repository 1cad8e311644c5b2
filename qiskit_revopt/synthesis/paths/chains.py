"""The AND of many lines, gathered along a path with the help of clean lines.

The gates are right up to a diagonal, so their inverse must follow the use of the result.
"""

from collections.abc import Sequence

from ...core.gates import Gate, cnot, inverted, toffoli
from .rungs import end_rung, line_toffoli, rung, walking_rung


def narrowed_to_two(lines: Sequence[int], clean: Sequence[int]) -> tuple[list[Gate], list[int]]:
    """Return gates, and the first two lines of their path, whose AND then is that of ``lines``.

    From the far end, the AND walks over each clean line for 4 CX. The last clean line serves
    all the lines that are left, for 5 CX each.
    """
    if len(clean) >= len(lines) - 2:
        return _walk(lines[1:], clean), list(lines[:2])
    return _ladder(clean[0], lines, clean[1:]), [clean[0], lines[0]]


def narrowed_to_three(lines: Sequence[int], clean: Sequence[int]) -> tuple[list[Gate], list[int]]:
    """As ``narrowed_to_two``, for three lines in a row, which need not end the path."""
    if len(clean) >= len(lines) - 3:
        return _walk(lines[2:], clean), list(lines[:3])
    # The first AND is within the path, where a rung takes 3 CX. It frees ``second``.
    first, second, *rest = lines
    gates = [*rung(first, clean[0], second), toffoli(second), *_ladder(second, rest, clean[1:])]
    return gates, [clean[0], second, rest[0]]


def compare_along_path(
    bits: Sequence[int], threshold: int, target: int, clean: Sequence[int]
) -> list[Gate]:
    """Return exact gates that flip ``target`` if ``bits`` are at least an odd ``threshold``.

    This is the chain of ``arithmetic/comparator.py``: 8n - 8 CX for n bits and n - 2 clean lines.
    """
    gates: list[Gate] = []
    for at in range(1, len(bits)):
        # An OR is the complement of the AND of the complements.
        is_or = not threshold >> at & 1
        gates += [toffoli(bits[at - 1]), toffoli(bits[at])] * is_or
        if at < len(bits) - 1:
            gates += walking_rung(bits[at - 1], clean[at - 1], bits[at])
            gates += [toffoli(bits[at])] * is_or
    last = line_toffoli(bits[-2], bits[-1], target) + [toffoli(target)] * is_or
    return gates + last + inverted(gates)


def _walk(lines: Sequence[int], clean: Sequence[int]) -> list[Gate]:
    """Leave the AND of ``lines`` on the first of them."""
    stretches = zip(lines[::-1], clean, lines[-2::-1], strict=False)
    return [gate for stretch in stretches for gate in walking_rung(*stretch)]


def _ladder(zero: int, lines: Sequence[int], clean: Sequence[int]) -> list[Gate]:
    """Leave the AND of ``lines`` as that of ``zero`` and the first of them.

    Wherever the AND of two lines holds, both are known, and so can take further results
    (Khattar and Gidney, arXiv:2407.17966). One takes the next AND, and one what comes back.
    """
    count = len(lines) - len(clean)
    up, down, lines = _walk(lines[count - 1 :], clean), list[Gate](), lines[:count]
    while len(lines) > 4:
        near, far, *lines = lines
        up += [*end_rung(far, near, zero), toffoli(near), toffoli(far)]
        down, zero = end_rung(lines[0], far, near) + down, far
    near, far = lines[:2]
    if len(lines) == 3:
        return [*up, cnot(near, zero), toffoli(near), *end_rung(lines[2], far, near), *down]
    up += [*end_rung(far, near, zero), toffoli(near), toffoli(far)]
    return [*up, *end_rung(lines[3], lines[2], far), cnot(far, near), *down]
