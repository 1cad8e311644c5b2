"""Fewer CCZ gates for a product of two polynomials, such as a multiplication in GF(2ⁿ).

TODD cannot find the fast formulas from the plain cubic form, but goes on well from them.
"""

from collections import defaultdict
from itertools import combinations

from ...core.gf2.bits import set_bits
from ...synthesis.arithmetic.polynomial_products import hankel_orders, hankel_products

_MIN_TERMS = 3


def with_fast_product(parities: list[int]) -> list[int] | None:
    """Return T gates for the same operator up to Cliffords, if it holds a polynomial product."""
    form = _cubic_form(parities)
    for first, second in combinations(_colour_classes(form), 2):
        if min(len(first), len(second)) < _MIN_TERMS:
            continue
        others = ~sum(1 << variable for variable in (*first, *second))
        table = {(a, b): form[min(a, b), max(a, b)] & others for a in first for b in second}
        for rows, columns in hankel_orders(table, first, second):
            products = hankel_products(rows, columns, table)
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
