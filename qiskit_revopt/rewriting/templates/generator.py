"""The template generator of Rahman, Dueck and Horton.

"Exact template matching using graphs", UNB report TR 13-224, 2013, section 5. An identity of
size m is a template if some ⌊m/2⌋ + 1 of its gates are reducible by no other template (their
definition 2). Such gates form a *critical* circuit: it is not minimal, yet each of its parts is.
So we list the minimal circuits, add a gate to find the critical ones, and close each that no
template covers yet with the inverse of a minimal circuit for its function.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from ...core.errors import LimitError
from ...core.gates import VDG, Gate, V, X, inverted, toffoli
from ...core.gf2.bits import set_bits
from ...core.network import Array
from ...core.runtime.disk_cache import cached_arrays
from ...synthesis.exact.three_lines import toffoli_library
from .arcs import Template, cycles_of, gate_roles, row_hashes, scrambled
from .identities import moved_input
from .rules import upright_signatures


class _Family(NamedTuple):
    """The largest size that is generated on 1, 2, ... lines.

    On up to ``complete_lines``, no larger template exists.
    """

    max_sizes: tuple[int, ...]
    complete_lines: int


_FAMILIES = {
    "toffoli": _Family((2, 9, 17, 7, 5), 3),
    "mixed-polarity": _Family((2, 7, 9, 5, 3), 2),
    "ncv": _Family((2, 11, 9, 7, 5), 1),
}

_CACHE_VERSION = 1
_BATCH = 256

# Functions are told apart by the image of one vector, in a field where -1 has a square root.
_PRIME, _ROOT = 998244353, 911660635


def toffoli_gates(num_lines: int) -> list[Gate]:
    """Return every Toffoli gate with positive controls, the narrowest first."""
    return [
        toffoli(target, controls)
        for count in range(num_lines)
        for target in range(num_lines)
        for controls in combinations(sorted(set(range(num_lines)) - {target}), count)
    ]


def mixed_polarity_gates(num_lines: int) -> list[Gate]:
    """Return every Toffoli gate with positive or negative controls, the narrowest first."""
    return [
        toffoli(target, set_bits(positive), set_bits(negative))
        for target, positive, negative in toffoli_library(num_lines, True).tolist()
    ]


def ncv_gates(num_lines: int) -> list[Gate]:
    """Return every NOT, CNOT, controlled-V and controlled-V† gate."""
    pairs = list(permutations(range(num_lines), 2))
    return [toffoli(line) for line in range(num_lines)] + [
        Gate(kind, (target,), (control,)) for kind in (X, V, VDG) for control, target in pairs
    ]


def toffoli_templates(
    num_lines: int, max_size: int, negative_controls: bool = False
) -> list[Template]:
    """Return the templates of up to ``max_size`` Toffoli gates, the smallest first."""
    if negative_controls:
        return _library("mixed-polarity", mixed_polarity_gates, num_lines, max_size)
    return _library("toffoli", toffoli_gates, num_lines, max_size)


def ncv_templates(num_lines: int, max_size: int) -> list[Template]:
    """Return the templates of up to ``max_size`` NCV gates, the smallest first."""
    return _library("ncv", ncv_gates, num_lines, max_size)


def _library(
    family: str, gates_on: Callable[[int], list[Gate]], num_lines: int, max_size: int
) -> list[Template]:
    max_sizes, complete_lines = _FAMILIES[family]
    if num_lines > len(max_sizes):
        raise LimitError(f"templates are generated on at most {len(max_sizes)} lines")
    largest = max_sizes[num_lines - 1]
    if num_lines > complete_lines and max_size > largest:
        raise LimitError(
            f"on {num_lines} lines these templates are generated up to size {largest}, "
            f"not {max_size}"
        )
    max_size, gates = min(max_size, largest), gates_on(num_lines)
    position = {gate: index for index, gate in enumerate(gates)}

    def compute() -> dict[str, Array]:
        templates = generate(gates, num_lines, max_size)
        words = np.full((len(templates), max_size), -1, dtype=np.int16)
        for row, template in zip(words, templates, strict=True):
            row[: len(template.gates)] = [position[gate] for gate in template.gates]
        return {"words": words}

    stored = cached_arrays(f"templates-{family}-{num_lines}-{max_size}", _CACHE_VERSION, compute)
    return [Template(tuple(gates[g] for g in row if g >= 0)) for row in stored["words"].tolist()]


def generate(gates: Sequence[Gate], num_lines: int, max_size: int) -> list[Template]:
    """Return templates that reduce every non-minimal circuit that one of ``max_size`` can.

    One template may cover several critical circuits, so how many there are depends on the order
    of ``gates``, which is the order of the search. What they can reduce does not.
    """
    functions = _Functions(gates, num_lines, max_size // 2)
    roles = gate_roles(gates, range(num_lines))
    kinds = np.array([gate.kind for gate in gates])
    templates: list[Template] = []
    for words, reached in _critical_circuits(functions, gates, max_size // 2 + 1):
        length = words.shape[1]
        shifts = np.arange(length)
        keys = _arc_keys(
            (kinds[words] << 2 * shifts).sum(axis=1), (roles[words] << shifts[:, None]).sum(axis=1)
        )
        covered: set[int] = set()
        for size in range(length, min(2 * length - 1, max_size) + 1):
            waiting = np.flatnonzero(functions.sizes[reached] == size - length).tolist()
            while waiting := [row for row in waiting if keys[row] not in covered]:
                batch, waiting = waiting[:_BATCH], waiting[_BATCH:]
                closed = [
                    Template((*(gates[g] for g in words[row]), *functions.undoing(reached[row])))
                    for row in batch
                ]
                for row, template, arcs in zip(batch, closed, _arcs(closed, length), strict=True):
                    if keys[row] not in covered and moved_input(template.gates) is None:
                        covered.update(arcs)
                        templates.append(template)
    return templates


class _Functions:
    """The functions of up to ``depth`` gates, numbered from the identity, breadth first.

    Attributes:
        sizes: The size of each function's minimal circuits. The last entry stands for all others.
        after: ``after[function, gate]`` is the function with that gate appended, or -1.
    """

    def __init__(self, gates: Sequence[Gate], num_lines: int, depth: int) -> None:
        self._gates = gates
        level = scrambled(np.arange(1, (1 << num_lines) + 1))[None] % _PRIME
        keys, sizes, after = row_hashes(level), [0], []
        self._origins = [0]
        for size in range(1, depth + 2):
            images = np.stack([_applied(gate, level) for gate in gates], axis=1)
            images = images.reshape(-1, 1 << num_lines)
            image_keys = row_hashes(images)
            if size <= depth:
                first = np.sort(np.unique(image_keys, return_index=True)[1])
                first = first[~np.isin(image_keys[first], keys)]
                self._origins += (first + (len(keys) - len(level)) * len(gates)).tolist()
                level, keys = images[first], np.concatenate((keys, image_keys[first]))
                sizes += [size] * len(first)
            order = np.argsort(keys)
            nearest = order[np.searchsorted(keys[order], image_keys) % len(keys)]
            after.append(np.where(keys[nearest] == image_keys, nearest, -1).reshape(-1, len(gates)))
        self.sizes = np.array([*sizes, depth + 1])
        self.after = np.concatenate(after)

    def of(self, words: Array) -> Array:
        reached = np.zeros(len(words), dtype=np.int64)
        for column in words.T:
            reached = self.after[reached, column]
        return reached

    def undoing(self, function: int) -> list[Gate]:
        """Return the inverse of a minimal circuit for ``function``."""
        circuit: list[Gate] = []
        while function:
            function, gate = divmod(self._origins[function], len(self._gates))
            circuit.insert(0, self._gates[gate])
        return inverted(circuit)


def _applied(gate: Gate, vectors: Array) -> Array:
    index, controls = np.arange(vectors.shape[1]), sum(1 << line for line in gate.controls)
    is_active = index & controls == sum(1 << line for line in gate.positive)
    flipped = vectors[:, index ^ is_active << gate.targets[0]]
    if gate.kind == X:
        return flipped
    stay = (1 + (_ROOT if gate.kind == V else -_ROOT)) * pow(2, -1, _PRIME) % _PRIME
    return ((vectors - flipped) * stay + flipped) % _PRIME


def _critical_circuits(
    functions: _Functions, gates: Sequence[Gate], max_length: int
) -> Iterator[tuple[Array, Array]]:
    """Yield the critical circuits of each length and their functions, in one gate order each."""
    commute = np.array([[a.commutes_with(b) for b in gates] for a in gates])
    words = np.zeros((1, 0), dtype=np.int16)
    reached = np.zeros(1, dtype=np.int64)
    # A gate may not follow if it could move left past a later gate of the list.
    barred = np.zeros((1, len(gates)), dtype=bool)
    for length in range(1, max_length + 1):
        row, gate = np.nonzero(~barred)
        words = np.column_stack((words[row], gate.astype(np.int16)))
        reached = functions.after[reached[row], gate]
        is_minimal = functions.sizes[reached] == length
        critical = np.flatnonzero(~is_minimal)
        for position in range(length - 1):
            part = words[critical]
            passes = commute[part, part[:, position, None]]
            at_an_end = passes[:, :position].all(axis=1) | passes[:, position:].all(axis=1)
            rest = functions.of(np.delete(part, position, axis=1))
            critical = critical[~at_an_end | (functions.sizes[rest] == length - 1)]
        yield words[critical], reached[critical]
        if length < max_length:
            row, gate, words, reached = (a[is_minimal] for a in (row, gate, words, reached))
            barred = commute[gate] & (barred[row] | (np.arange(len(gates)) < gate[:, None]))


def _arc_keys(kinds: Array, signatures: Array) -> list[int]:
    return list((scrambled(upright_signatures(signatures)).sum(axis=1) + kinds).tolist())


def _arcs(templates: Sequence[Template], length: int) -> list[list[int]]:
    """Return the keys of each template's arcs of ``length`` gates."""
    keys: list[list[int]] = [[] for _ in templates]
    for cycles in cycles_of(templates):
        arcs = cycles.empty_arcs()
        for done in range(length):
            arcs = cycles.extended(arcs, done)
        origins = cycles.origins[cycles.cycle[arcs.cut]].tolist()
        for origin, key in zip(origins, _arc_keys(arcs.kinds, arcs.signatures), strict=True):
            keys[origin].append(key)
    return keys
