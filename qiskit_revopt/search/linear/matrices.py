"""Which linear synthesis methods run on one matrix, and with what budget."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import cycle, islice

import numpy as np

from ...core.bits import random_state
from ...core.errors import InputError, LimitError
from ...core.linear_networks import cnot_network
from ...core.network import Array, Network
from ...core.options import Options
from ...lowering.parity_annealing import anneal_in_place, cooling
from ...lowering.phase_polynomial import PhasePolynomial
from ...synthesis.linear.greedy import greedy_circuit
from ...synthesis.linear.lu import circuit_by_triangles
from ...synthesis.linear.matrices import (
    adjacency,
    as_circuit,
    components,
    forms,
    inverse,
    lower_bound,
)
from ...synthesis.linear.optimal import MAX_OPTIMAL_LINES, shortest_circuit
from ...synthesis.linear.patel_markov_hayes import (
    gaussian_elimination,
    patel_markov_hayes,
    section_plans,
)
from ...synthesis.linear.prefix_elimination import prefix_triangle
from ...synthesis.linear.row_col import row_col_circuit
from ...synthesis.linear.syndrome import syndrome_triangle

Edges = Iterable[tuple[int, int]]

METHODS = ("auto", "optimal", "greedy", "syndrome", "pmh", "gauss", "steiner")
COUPLED_METHODS = ("auto", "optimal", "greedy", "steiner")

# Work counts elementary steps of about a nanosecond. By effort: what one method may spend on
# a matrix.
MATRIX_WORK = (0, 10**7, 2 * 10**8, 4 * 10**9)
_MAX_BEAM = (1, 8, 200, 2000)
_RESTARTS = (1, 1, 2, 6)
_MAX_DECODING_BEAM = 5000
_FEWEST_ANNEALED, _MOST_WINDOWS, _LEAST_REACH = 14, 300_000, 256
_MOVE_WORK, _STATE_WORK, _WINDOW_WORK = 25, 100, 4000
# Where syndrome decoding beats the other methods on dense matrices.
_SYNDROME_LINES = range(20, 200)
# On more lines, greedy search tries only the pairs that the matrix relates.
_ALL_PAIRS_LINES = 40

# A limit that never binds.
ANY = 1 << 40


def synthesize_matrix(
    matrix: Array,
    options: Options,
    method: str = "auto",
    sections: Sequence[int] | None = None,
    edges: Edges | None = None,
) -> Network:
    """Return CX gates that map ``x`` to ``matrix @ x``, for a square binary ``matrix``.

    Args:
        sections: The section sizes for ``"pmh"``; searched if ``None``.
        edges: The pairs of lines that a gate may join, in either direction; any if ``None``.

    Raises:
        InputError: If the matrix is singular, or ``edges`` leave lines disconnected.
        LimitError: If the method cannot serve this matrix.
    """
    matrix, width = np.ascontiguousarray(matrix, dtype=np.uint8), len(matrix)
    inverse(matrix)  # refuses a singular one
    adjacent = None if edges is None else adjacency(edges, width)
    if adjacent is not None and len(parts := components(adjacent)) > 1:
        raise InputError(
            f"coupling_map is disconnected: no path joins qubits {parts[0][0]} and {parts[1][0]}"
        )
    if method == "optimal" and width > MAX_OPTIMAL_LINES:
        raise LimitError(
            f"method 'optimal' serves at most {MAX_OPTIMAL_LINES} qubits, not {width}; use 'auto'"
        )
    search = MatrixSearch(matrix, adjacent, options, MATRIX_WORK[options.effort])
    circuit: Array | None
    if not width:
        circuit = as_circuit([])
    elif method == "gauss":
        circuit = gaussian_elimination(matrix)
    elif sections is not None:
        circuit = patel_markov_hayes(matrix, sections)
    else:
        circuit = search.run(method)
    if circuit is None:
        raise LimitError("method 'greedy' stalled on this matrix; use 'auto'")
    return cnot_network(width, circuit)


@dataclass
class MatrixSearch:
    """The best circuit so far for one matrix. Only circuits of up to ``limit`` gates count."""

    matrix: Array
    adjacent: Array | None
    options: Options
    work: int
    limit: int = ANY
    best: Array | None = None

    def run(self, method: str = "auto") -> Array | None:
        self._is_block = self.limit < ANY
        self._state, floor = random_state(self.options.seed), lower_bound(self.matrix)
        methods = {
            "auto": self._auto, "optimal": self._optimal, "greedy": self._greedy,
            "syndrome": self._syndrome, "pmh": self._sections, "steiner": self._steiner,
        }  # fmt: skip
        for circuit in methods[method]() if floor <= self.limit else ():
            if circuit is not None and len(circuit) <= self.limit:
                self.best, self.limit = circuit, len(circuit) - 1
            if self.limit < floor or (self.limit < ANY and self.options.out_of_time):
                break
        return self.best

    @property
    def _allowed(self) -> Array:
        return ~np.eye(len(self.matrix), dtype=bool) if self.adjacent is None else self.adjacent

    @property
    def _wide_work(self) -> int:
        """A wide matrix gets more work, but not the many blocks of a network."""
        return self.work * (1 if self._is_block else min((1 + len(self.matrix) // 128) ** 3, 100))

    def _auto(self) -> Iterator[Array | None]:
        width = len(self.matrix)
        # Five lines can take 0.1 s, which is too long for each block of a circuit.
        if width < MAX_OPTIMAL_LINES or (width == MAX_OPTIMAL_LINES and not self._is_block):
            yield from self._optimal()
            return
        if self.adjacent is None and len(parts := components(self.matrix | self.matrix.T)) > 1:
            yield self._by_parts(parts)
            return
        if self.limit > 3 * width:  # a shorter block is beyond the methods for dense matrices
            if self.adjacent is not None:
                yield from self._steiner()
            else:
                yield circuit_by_triangles(self.matrix, prefix_triangle, self._state)
                if width in _SYNDROME_LINES and self.work and self.limit > width * width // 8:
                    yield from self._syndrome()
        yield from map(self._annealed, self._greedy())
        if width <= MAX_OPTIMAL_LINES + 1:
            room = self.work // _STATE_WORK
            yield shortest_circuit(self.matrix, np.argwhere(self._allowed), self.limit, room)
        yield self._annealed(self.best)

    def _annealed(self, circuit: Array | None) -> Array | None:
        if circuit is None or len(circuit) < _FEWEST_ANNEALED or self.options.effort < 2:
            return circuit
        polynomial = PhasePolynomial.from_network(cnot_network(len(self.matrix), circuit))
        sweeps = self._wide_work // (_WINDOW_WORK * len(circuit))
        most = min(2 * len(circuit), _MOST_WINDOWS // len(circuit)) * 10 ** (
            self.options.effort - 2
        )
        heats = cooling(min(sweeps, most))
        reach = max(_LEAST_REACH, 4 * len(self.matrix))  # related gates lie further apart when wide
        anneal_in_place(polynomial, heats, reach, self._state, self.adjacent)
        return min(circuit, as_circuit(polynomial.to_network().wires), key=len)

    def _by_parts(self, parts: list[Array]) -> Array | None:
        circuits = [as_circuit([])]
        for lines in (part for part in parts if len(part) > 1):
            matrix, work = self.matrix[np.ix_(lines, lines)], self.work * len(lines)
            search = MatrixSearch(matrix, None, self.options, work // len(self.matrix), self.limit)
            if (circuit := search.run()) is None:
                return None
            circuits.append(lines[circuit])
        return np.concatenate(circuits)

    def _optimal(self) -> Iterator[Array | None]:
        yield shortest_circuit(self.matrix, np.argwhere(self._allowed), self.limit)

    def _sections(self) -> Iterator[Array]:
        for plan in section_plans(len(self.matrix), unequal=self.options.effort > 1):
            yield patel_markov_hayes(self.matrix, plan)

    def _syndrome(self) -> Iterator[Array]:
        width = len(self.matrix)
        # A wider matrix gets more, as there is more to save. Past a full beam, restart instead.
        beams = self.work * max(2, min(width // 16, 16)) // (width**4 // 1000 + width**3 // 10 + 1)
        runs = max(1, min(beams // _MAX_DECODING_BEAM, _RESTARTS[self.options.effort] ** 2))
        triangle = partial(syndrome_triangle, beam=max(1, min(beams, _MAX_DECODING_BEAM)))
        for form in islice(cycle(forms(self.matrix)), runs):
            yield form.restored(circuit_by_triangles(form.matrix, triangle, self._state))

    def _greedy(self) -> Iterator[Array | None]:
        width, effort = len(self.matrix), self.options.effort
        ones = int(np.count_nonzero(self.matrix | inverse(self.matrix)))
        related_only = self.adjacent is None and width > _ALL_PAIRS_LINES
        if self.limit < ANY and width > _ALL_PAIRS_LINES and 2 * ones > width * width:
            if self.limit > width * width // 6:
                return  # as hard as a random matrix, on which the score does not fall
        moves = ones if related_only else int(np.count_nonzero(self._allowed))
        words = 1 + width // 128
        work = self._wide_work
        runs = work // (_MOVE_WORK * words * (moves + 2 * width) * (min(self.limit, ones) + 1))
        restarts = max(1, min(_RESTARTS[effort], runs // 8))
        beam = max(1, min(runs // restarts, _MAX_BEAM[effort]))
        offsets = (8, 4, 2) if 2 * ones < width * width else (1, 2, 4)
        for offset in islice(cycle(offsets), restarts):
            limit = self.limit + self.limit // 8  # annealing may yet win that back
            yield greedy_circuit(
                self.matrix, self._allowed, related_only, offset, beam, limit, self._state
            )

    def _steiner(self) -> Iterator[Array]:
        width = len(self.matrix)
        removals = max(1, self.work // (width * (3 * width * width + 100 * width)))
        beam = max(1, min(removals // (4 * width), _MAX_BEAM[self.options.effort]))
        tries = max(removals // beam, 16)
        yield row_col_circuit(self.matrix, self._allowed, beam, tries, self._state)
