"""Fewer CCZ gates for a product of two polynomials, such as a multiplication in GF(2ⁿ).

The cubic form Σ aᵢ·bⱼ·c(i + j), for any parities c(k), has n² products as written. Multiplying
modulo several small coprime polynomials, which the Chinese remainder theorem allows, takes about
4n for n up to 16. TODD cannot find that from the plain form, but goes on well from it.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations, count, product

from ...core.gf2.bits import set_bits
from ...core.gf2.span import Span

_MIN_TERMS = 3

# Which sums of a remainder's coefficients to multiply: Karatsuba's formulas, by degree, for a
# whole product and for the low half of one.
_WHOLE = {1: [1], 2: [1, 2, 3], 3: [1, 2, 4, 3, 5, 6], 4: [1, 2, 3, 4, 8, 12, 5, 10, 15]}
_LOW_HALF = {1: [1], 2: [1, 2, 3], 3: [1, 2, 4, 3, 5], 4: [1, 2, 4, 8, 3, 5, 9, 6]}


def with_fast_product(parities: list[int]) -> list[int] | None:
    """Return T gates for the same operator up to Cliffords, if it holds a polynomial product."""
    form = _cubic_form(parities)
    for first, second in combinations(_colour_classes(form), 2):
        if min(len(first), len(second)) < _MIN_TERMS:
            continue
        others = ~sum(1 << variable for variable in (*first, *second))
        table = {(a, b): form[min(a, b), max(a, b)] & others for a in first for b in second}
        for rows, columns in _hankel_orders(table, first, second):
            products = _products(rows, columns, table)
            for factors in products:
                for pair, thirds in _cubic_form(_ccz(*factors)).items():
                    form[pair] ^= thirds
            return [p for factors in products for p in _ccz(*factors)] + _plain_parities(form)
    return None


def _ccz(a: int, b: int, c: int) -> list[int]:
    return [a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c]


def _cubic_form(parities: list[int]) -> dict[tuple[int, int], int]:
    """For each two variables a ≤ b, return the sum of the parities that have both."""
    form: dict[tuple[int, int], int] = defaultdict(int)
    for parity in parities:
        variables = list(set_bits(parity))
        for index, a in enumerate(variables):
            for b in variables[index:]:
                form[a, b] ^= parity
    return form


def _plain_parities(form: dict[tuple[int, int], int]) -> list[int]:
    """Return a T, a controlled S or a CCZ for each monomial."""
    parities = []
    for (a, b), thirds in form.items():
        if thirds >> b & 1:
            parities += [1 << a] if a == b else [1 << a, 1 << b, 1 << a | 1 << b]
        if a < b and (later := thirds >> b + 1 << b + 1):
            parities += _ccz(1 << a, 1 << b, later)
    return parities


def _colour_classes(form: dict[tuple[int, int], int]) -> list[list[int]]:
    """Return the three largest classes of variables that share no monomial."""
    import networkx as nx  # slow to load, and seldom needed

    graph = nx.Graph([(a, b) for (a, b), thirds in form.items() if a < b and thirds])
    classes = defaultdict(list)
    for variable, colour in sorted(nx.greedy_color(graph, "saturation_largest_first").items()):
        classes[colour].append(variable)
    return sorted(classes.values(), key=len, reverse=True)[:3]


def _hankel_orders(
    table: dict[tuple[int, int], int], first: list[int], second: list[int]
) -> Iterator[tuple[list[int], list[int]]]:
    """Yield orders of the two classes in which an entry depends only on i + j."""
    for b0, b1 in product(second, repeat=2):
        with_value = {table[a, b0]: a for a in first}
        following = {a: with_value.get(table[a, b1]) for a in first}
        rows = [next((a for a in first if a not in following.values()), first[0])]
        while (a := following[rows[-1]]) is not None and a not in rows:
            rows.append(a)
        if len(rows) < len(first):
            continue
        with_value = {table[rows[0], b]: b for b in second}
        columns = [b0]
        while (b := with_value.get(table[rows[1], columns[-1]])) is not None and b not in columns:
            columns.append(b)
        values = {(i + j, table[a, b]) for i, a in enumerate(rows) for j, b in enumerate(columns)}
        if len(columns) == len(second) and len(values) == len(rows) + len(columns) - 1:
            yield rows, columns


def _products(
    rows: list[int], columns: list[int], table: dict[tuple[int, int], int]
) -> list[tuple[int, int, int]]:
    """Return the three parities of each CCZ."""
    height, width = len(rows), len(columns)
    degree = height + width - 1
    span = Span()
    factors: list[tuple[int, int]] = []
    for place, size in _moduli(degree):
        left, right = (_remainder_sums(place, size, terms) for terms in (height, width))
        for u, v in zip(left, right, strict=True):
            span.add(sum(v << i * width for i in set_bits(u)), 1 << len(factors))
            factors.append((u, v))
    thirds = [0] * len(factors)
    for k in range(degree):
        cells = [(i, k - i) for i in range(height) if 0 <= k - i < width]
        _, used = span.reduce(sum(1 << i * width + j for i, j in cells))
        for index in set_bits(used):
            thirds[index] ^= table[rows[cells[0][0]], columns[cells[0][1]]]
    return [
        (sum(1 << rows[i] for i in set_bits(u)), sum(1 << columns[j] for j in set_bits(v)), third)
        for (u, v), third in zip(factors, thirds, strict=True)
        if third
    ]


# Polynomials are masks of coefficients. These three places may repeat in a modulus.
_INFINITY, _X, _X_PLUS_ONE = 0, 2, 3


@cache
def _moduli(degree: int) -> tuple[tuple[int, int], ...]:
    """Return the cheapest moduli of at least this total degree, each a place and a degree."""
    places = [(place, _LOW_HALF) for place in (_INFINITY, _X, _X_PLUS_ONE)]
    total = 0
    for polynomial in count(7):
        size = polynomial.bit_length() - 1
        if total > degree:
            break
        if all(_remainder(polynomial, factor) for factor in range(2, 2 << size // 2)):
            places.append((polynomial, {size: _whole(size)}))
            total += size
    best: dict[int, tuple[int, tuple[tuple[int, int], ...]]] = {0: (0, ())}
    for place, formulas in places:
        for (reached, (price, chosen)), size in product(list(best.items()), formulas):
            option = price + len(formulas[size]), (*chosen, (place, size))
            key = min(reached + size, degree)
            best[key] = min(option, best.get(key, option))
    return best[degree][1]


def _whole(size: int) -> list[int]:
    return _WHOLE.get(size) or [1 << i | 1 << j for i in range(size) for j in range(i + 1)]


def _remainder(polynomial: int, modulus: int) -> int:
    while (excess := polynomial.bit_length() - modulus.bit_length()) >= 0:
        polynomial ^= modulus << excess
    return polynomial


def _remainder_sums(place: int, size: int, terms: int) -> list[int]:
    """Return the factors for one modulus, as masks over a polynomial's ``terms`` coefficients."""
    if place == _INFINITY:
        powers = [1 << terms - 1 - i for i in range(terms)]
    elif place == _X:
        powers = [1 << i for i in range(terms)]
    elif place == _X_PLUS_ONE:  # expand in powers of x + 1, by Lucas's theorem
        powers = [sum(1 << k for k in range(size) if i & k == k) for i in range(terms)]
    else:
        powers = [_remainder(1 << i, place) for i in range(terms)]
    formula = _LOW_HALF[size] if place <= _X_PLUS_ONE else _whole(size)
    return [
        sum(((power & chosen).bit_count() & 1) << i for i, power in enumerate(powers))
        for chosen in formula
    ]
