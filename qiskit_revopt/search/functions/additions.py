"""Candidates for adding a polynomial to a register."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...core.arithmetic import Addition, Comparison, Term, adding, scaled, signed_digits
from ...core.gates import Gate, cnot, toffoli
from ...lowering.fourier_adder import fourier_adder
from ...synthesis.addend_rows import add_by_rows
from ...synthesis.increments import add_by_increments
from ...synthesis.ripple_carry import ONE
from .site import Candidate, Site, builder

# Past this many controls in all, a cascade of increments has lost to some other candidate.
_MAX_CASCADE_CONTROLS = 160


@builder(Addition)
def candidates(addition: Addition, site: Site) -> Iterator[Candidate]:
    terms, register = addition.terms, addition.register
    trimmed = adding(terms, register)
    if not trimmed or len(trimmed[0].wires) < addition.num_lines:
        yield trimmed
        return
    if addition.width == 1:
        yield add_by_increments(terms, register)
        return
    if site.has_rotations and (gates := fourier_adder(addition)) is not None:
        yield gates
    yield from _without_lowest_bit(terms, register)
    yield from _by_sign(terms, register)
    controls, rows = _rows(terms)
    if len(rows) > 1:
        yield from _products(controls, rows, register)
        return
    linear = list(_ripple(addition, controls, rows[()], site))
    yield from linear
    digits = [low for _, factor in terms for low, _ in signed_digits(factor, addition.width)]
    is_small = sum((addition.width - low) ** 2 for low in digits) <= 2 * _MAX_CASCADE_CONTROLS
    if is_small:
        yield add_by_increments(terms, register)
    if len(terms) > 1:
        if not linear:
            yield [gate for term in terms for gate in adding([term], register)]
    elif addition.width > 3 and not (linear and (len(digits) == 1 or site.num_clean > 2)):
        yield _by_halves(terms[0], register, site)
    elif not linear and not is_small:
        yield add_by_increments(terms, register)


def _rows(terms: Sequence[Term]) -> tuple[tuple[int, ...], dict[tuple[int, ...], list[Term]]]:
    """Return the controls of the whole sum, and its linear parts by their further controls."""
    shared = set.intersection(*(set(lines) for lines, _ in terms))
    if len(terms) == 1 and shared:
        shared.remove(max(shared))  # an addend costs less than a control
    rows = defaultdict(list)
    for lines, factor in terms:
        own = tuple(line for line in lines if line not in shared)
        rows[own[:-1]].append((own[-1:], factor))
    return tuple(sorted(shared)), rows


def _ripple(
    addition: Addition, controls: Sequence[int], row: Sequence[Term], site: Site
) -> Iterator[Candidate]:
    clean, flag = site.clean, []
    if len(controls) > 1 and clean:
        flag, controls = [toffoli(clean[-1], controls)], [clean.pop()]
    weights = {lines[0] if lines else ONE: factor for lines, factor in row}
    variants = [(clean, False), (clean, True)]
    if clean and addition.width < 5:  # a narrow adder can be cheaper without them
        variants.append(([], False))
    for spare, fewest_digits in variants:
        gates = add_by_rows(
            addition.register, weights, controls=controls, clean=spare, dirty=site.dirty,
            fewest_digits=fewest_digits,
        )  # fmt: skip
        if gates is not None:
            yield flag + gates + flag


def _without_lowest_bit(terms: Sequence[Term], register: Sequence[int]) -> Iterator[Candidate]:
    """If only the constant is odd, the lowest bit is its own carry."""
    if [lines for lines, factor in terms if factor & 1] == [()]:
        halved = [(lines, factor >> 1) for lines, factor in terms]
        yield [*adding([*halved, ((register[0],), 1)], register[1:]), toffoli(register[0])]


def _by_sign(terms: Sequence[Term], register: Sequence[int]) -> Iterator[Candidate]:
    """If a line only chooses between adding and subtracting, it can complement the register."""
    for line in terms[-1][0]:
        unsigned = [term for term in terms if line not in term[0]]
        if not adding([*terms, *scaled(unsigned, -1), *scaled(unsigned, 2, [line])], register):
            complement = [cnot(line, bit) for bit in register]
            yield complement + adding(unsigned, register) + complement


def _products(
    controls: Sequence[int], rows: dict[tuple[int, ...], list[Term]], register: Sequence[int]
) -> Iterator[Candidate]:
    """Add each row under its own control, or add or subtract half of it, which costs less.

    The second form is Litinski's (arXiv:2410.00899): c·R = R/2 ± R/2.
    """

    def add(row: Sequence[Term], sign: int = 1, lines: Sequence[int] = ()) -> list[Gate]:
        return adding(scaled(row, sign, [*controls, *lines]), register)

    signed = {
        lines[0]: [(own, factor >> 1) for own, factor in row]
        for lines, row in rows.items()
        if len(lines) == 1 and not any(factor & 1 for _, factor in row)
    }
    if len(signed) < 8:
        yield [gate for lines, row in rows.items() for gate in add(row, 1, lines)]
    if not signed:
        return
    gates: list[Gate] = []
    held: list[int] = []  # the line by which the register is now complemented
    for line, half in signed.items():
        switch = [cnot(other, line) for other in held]
        gates += [*switch, *(cnot(line, bit) for bit in register), *switch, *add(half, -1)]
        held = [line]
    gates += [cnot(held[0], bit) for bit in register]
    rest = [term for half in (*signed.values(), rows.get((), [])) for term in half]
    for lines, row in rows.items():
        if len(lines) == 1 and lines[0] not in signed:
            # c·R = R - (1 - c)·R, and this R rounds the sum of the halves off.
            gates += [toffoli(lines[0]), *add(row, -1, lines), toffoli(lines[0])]
            rest += row
        elif len(lines) > 1:
            gates += add(row, 1, lines)
    yield gates + add(rest)


def _by_halves(term: Term, register: Sequence[int], site: Site) -> list[Gate]:
    """Add a constant to each half, after passing their carry through one helper line.

    After Häner, Roetteler and Svore (arXiv:1611.07995). With no helper, the top bit is split
    off alone, and then serves as one.
    """
    controls, constant = term
    if constant >> len(register) - 1:  # subtract a smaller constant: add it to the complement
        flips = [toffoli(bit) for bit in register]
        return flips + adding([(controls, -constant)], register) + flips
    helpers = site.clean + site.dirty
    split = (len(register) + 1) // 2 if helpers else len(register) - 1
    low, high = register[:split], register[split:]
    overflow = Comparison(split, (1 << split) - constant % (1 << split), controls=len(controls))
    if not helpers:
        gates = [overflow.on([*controls, *register])]
    else:
        toggle = overflow.on([*controls, *low, helpers[0]])
        gates = [toggle, *adding([((helpers[0],), 1)], high), toggle]
        if not site.clean:
            complement = [cnot(helpers[0], bit) for bit in high]
            gates = complement + adding([((helpers[0],), -1)], high) + gates + complement
    return gates + adding([(controls, constant >> split)], high) + adding([term], low)
