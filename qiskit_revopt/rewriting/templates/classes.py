"""The template classes of Maslov, Dueck and Miller, and those that negative controls add.

"Toffoli network synthesis with templates", IEEE TCAD 24(6), 2005, section IV. A gate is written
as its controls and then its target. Digits are the paper's sets of control lines, which may be
empty; letters are single lines; ``-`` marks a negative control. The class of size 4 is the
moving rule, which the matcher applies by itself.
"""

from functools import cache
from itertools import pairwise, permutations, product

from ...core.gates import VDG, V, X, toffoli
from .arcs import Template
from .rules import RuleTable, rule_table

_KINDS = {">": X, "v": V, "w": VDG}

# A rule is listed once for each choice of the sets that are empty.
_MAX_SETS = 5


def parse_template(text: str) -> Template:
    """Read gates such as ``1-a>b``. In place of ``>``, ``v`` gives a V gate and ``w`` a V†."""
    lines = {name: line for line, name in enumerate(sorted(set(text) - set(" ->vw")))}
    gates = []
    for word in text.split():
        controls = word[:-2]
        negative = {lines[name] for sign, name in pairwise(controls) if sign == "-"}
        positive = {lines[name] for name in controls if name != "-"} - negative
        gates.append(toffoli(lines[word[-1]], positive, negative)._replace(kind=_KINDS[word[-2]]))
    return Template(tuple(gates), frozenset(i for name, i in lines.items() if name.isdigit()))


DELETION = parse_template("1>a 1>a")

PAPER_CLASSES = {
    "2": DELETION,
    "5": parse_template("12b>a 13>b 12b>a 13>b 123>a"),
    "6a": parse_template("13b>a 1234a>b 13b>a 12a>b 1234b>a 12a>b"),
    "6b": parse_template("13b>a 1234a>b 13b>a 12b>a 1234a>b 12b>a"),
    "6c": parse_template("12b>a 13a>b 12b>a 123a>b 123b>a 13a>b"),
    "6d": parse_template("124b>a 123b>a 134a>b 124b>a 123b>a 134a>b"),
}


def _cube_pairs() -> list[Template]:
    """Two cubes that differ on two lines equal two others: pq ⊕ PQ = (p ⊕ P)q ⊕ P(q ⊕ Q)."""
    choices = (permutations((name, f"-{name}", "")) for name in "bc")
    return [
        parse_template(f"1{b[0]}{c[0]}>a 1{b[1]}{c[1]}>a 1{b[2]}{c[0]}>a 1{b[1]}{c[2]}>a")
        for b, c in product(*choices)
        if b.index("b") < b.index("-b") and c.index("c") < c.index("-c")
    ]


NEGATIVE_CLASSES = [
    parse_template("1b>a 1-b>a 1>a"),  # merge two cubes
    parse_template("1>b 12b>a 1>b 12-b>a"),  # move a gate past a control, reversing it
    parse_template("12b>a 1c>b 12-b>a 1c>b 12-c>a"),  # size 5, with the sum complemented
    *_cube_pairs(),
]


ROOT_CLASSES = [parse_template(text) for text in ("1va 1wa", "1va 1va 1>a")]


@cache
def class_rules(negative_controls: bool) -> RuleTable:
    """Return the rules of the paper's classes, with or without those for negative controls."""
    negative = NEGATIVE_CLASSES if negative_controls else []
    return rule_table([*PAPER_CLASSES.values(), *ROOT_CLASSES, *negative])


def as_class(template: Template) -> Template:
    """Return the class of an identity, in which sets of controls stand for single lines.

    A line that is only ever read, in one polarity, can be any product of lines. So can a new
    line that controls every gate.
    """
    gates = template.gates
    targets = {gate.targets[0] for gate in gates}
    positive = {line for gate in gates for line in gate.positive}
    negative = {line for gate in gates for line in gate.negative}
    sets = sorted((positive ^ negative) - targets)[: _MAX_SETS - 1]
    common = max(template.singles) + 1
    controlled = tuple(gate._replace(positive=(*gate.positive, common)) for gate in gates)
    return Template(controlled, frozenset([*sets, common]))
