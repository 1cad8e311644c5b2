"""A Clifford operator ``C`` that grows gate by gate, with its exact global phase.

The frame holds ``C† P C`` for the Z and the X of each line (the tableau of Aaronson and Gottesman,
arXiv:quant-ph/0406196, inverted). The phase is that of one amplitude of ``C|0⟩``.
"""

# ``(x, z, k, marks)`` is the operator ``i**k · X**x · Z**z``. The marks are a mask that the
# frame's user sets, and that products add up.
Pauli = tuple[int, int, int, int]

# What an H adds to the phase, in eighths of a turn, if the other amplitude is ``i**k`` times ours.
_EIGHTHS_OF_A_SUM = (0, 1, 0, 7)


def product(first: Pauli, second: Pauli, power: int = 0) -> Pauli:
    """Return ``i**power · first · second``."""
    x, z, k, marks = first
    other_x, other_z, other_k, other_marks = second
    k += other_k + power + 2 * (z & other_x).bit_count()
    return x ^ other_x, z ^ other_z, k & 3, marks ^ other_marks


def negated(pauli: Pauli) -> Pauli:
    return pauli[0], pauli[1], pauli[2] ^ 2, pauli[3]


class CliffordFrame:
    """Starts as the identity.

    Attributes:
        eighths: The phase of ``⟨state|C|0⟩``, which is never zero.
    """

    def __init__(self, num_lines: int) -> None:
        self.z: list[Pauli] = [(0, 1 << line, 0, 0) for line in range(num_lines)]
        self.x: list[Pauli] = [(1 << line, 0, 0, 0) for line in range(num_lines)]
        self.eighths = 0
        self._state = [0] * num_lines

    @property
    def is_a_phase(self) -> bool:
        return all(
            z[:3] == (0, 1 << line, 0) and x[:3] == (1 << line, 0, 0)
            for line, (z, x) in enumerate(zip(self.z, self.x, strict=True))
        )

    def flip(self, line: int) -> None:
        self.z[line] = negated(self.z[line])
        self._state[line] ^= 1

    def cnot(self, control: int, target: int) -> None:
        z, x = self.z, self.x
        z[target], x[control] = product(z[control], z[target]), product(x[control], x[target])
        self._state[target] ^= self._state[control]

    def quarter_turns(self, line: int, count: int) -> None:
        """Apply S that many times."""
        for _ in range(count):
            self.x[line] = product(self.x[line], self.z[line], 3)
        self.eighths += 2 * count * self._state[line]

    def hadamard(self, line: int) -> None:
        ratio = self._neighbour(line)
        if ratio == 2:  # the two amplitudes cancel on 0, so we follow 1
            self.eighths += 4 * self._state[line]
        elif ratio is not None:
            self.eighths += _EIGHTHS_OF_A_SUM[ratio]
        self._state[line] = int(ratio == 2)
        self.z[line], self.x[line] = self.x[line], self.z[line]

    def _neighbour(self, line: int) -> int | None:
        """Return ``k`` if flipping ``line`` in our state gives ``i**k`` times its amplitude.

        That amplitude is ``⟨state|C·x[line]|0⟩``. Each ``z[i]`` only gives ``⟨state|C`` a sign, so
        we multiply by those until no X is left. If none will do, the amplitude is zero.
        """
        pivots: dict[int, tuple[int, int]] = {}
        for index, row in enumerate(self.z):
            if x := row[0]:
                x, rows = _reduced(x, 1 << index, pivots)
                pivots[x.bit_length()] = x, rows
        left, rows = _reduced(self.x[line][0], 0, pivots)
        if left:
            return None
        total = (*self.x[line][:3], 0)
        while rows:
            index = rows.bit_length() - 1
            rows ^= 1 << index
            total = product((*self.z[index][:3], 0), total, 2 * self._state[index])
        return total[2]


def _reduced(x: int, rows: int, pivots: dict[int, tuple[int, int]]) -> tuple[int, int]:
    while x and (pivot := pivots.get(x.bit_length())):
        x, rows = x ^ pivot[0], rows ^ pivot[1]
    return x, rows
