from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.functions.formulas import Formulas, Oracle

WIDTH = 4
STATES = range(1 << WIDTH)
operands = st.lists(st.tuples(st.integers(0, 99), st.booleans()), max_size=4)


def column(formula):
    return formula.table(WIDTH).tolist()


@given(st.lists(st.tuples(st.sampled_from(["and", "or", "xor"]), operands), max_size=12))
def test_formulas_with_shared_nodes_mean_what_was_asked(steps):
    graph = Formulas(WIDTH)
    joins = {
        "and": (graph.conjunction, all),
        "or": (graph.disjunction, any),
        "xor": (graph.sum, lambda bits: sum(bits) % 2),
    }
    made = [(graph.lines[line], [x >> line & 1 for x in STATES]) for line in range(WIDTH)]
    for name, picks in steps:
        chosen = [(*made[at % len(made)], negated) for at, negated in picks]
        join, meaning = joins[name]
        formula = join(~each if negated else each for each, _, negated in chosen)
        bits = [int(meaning(own[x] ^ negated for _, own, negated in chosen)) for x in STATES]
        assert column(formula) == column(Oracle.of(WIDTH, formula, True).formula()) == bits
        moved = formula.substituted({0: graph.sum(graph.lines[:2])})
        assert column(moved) == [bits[x ^ x >> 1 & 1] for x in STATES]
        made.append((formula, bits))


def test_the_order_of_operands_makes_no_new_formula():
    graph = Formulas(3)
    products = graph.conjunction(graph.lines), graph.conjunction(graph.lines[::-1])
    assert graph.sum(products) is graph.false


def test_oracles_from_different_graphs_are_equal():
    first, second = Formulas(3), Formulas(5)
    second.sum(second.lines)
    oracles = {Oracle.of(3, graph.disjunction(graph.lines[:3]), True) for graph in (first, second)}
    assert len(oracles) == 1


def test_a_shared_node_is_visited_once():
    graph = Formulas(WIDTH)
    formula, bits = graph.lines[0], [x & 1 for x in STATES]
    for level in range(60):  # as a tree, it doubles at each level
        a, b = level % WIDTH, (level + 1) % WIDTH
        halves = [formula, graph.lines[a]], [~formula, graph.lines[b]]
        formula = graph.disjunction(map(graph.conjunction, halves))
        bits = [x >> (a if bits[x] else b) & 1 for x in STATES]
    assert formula.size > 1 << 50
    assert column(formula.substituted({3: graph.true})) == [bits[x | 8] for x in STATES]
    assert len(Oracle.of(WIDTH, formula, True).controlled(1).nodes) < 200
