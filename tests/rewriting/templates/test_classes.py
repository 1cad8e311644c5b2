import pytest

from benchmarks.templates import identities, unreduced_identities
from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.templates import classes
from qiskit_revopt.rewriting.templates.generator import toffoli_templates
from qiskit_revopt.search.logic import templates
from tests.support import same_unitary


@pytest.mark.parametrize(
    "template",
    [
        *classes.PAPER_CLASSES.values(),
        *classes.NEGATIVE_CLASSES,
        *classes.ROOT_CLASSES,
        *map(classes.as_class, [*toffoli_templates(3, 5), *classes.NEGATIVE_CLASSES[:3]]),
    ],
)
def test_each_class_is_an_identity(template):
    assert same_unitary(Network.from_gates(6, template.gates), Network.from_gates(6))


@pytest.mark.parametrize(("size", "count"), [(2, 32), (3, 0), (4, 2432), (5, 1920), (6, 261056)])
def test_the_classes_remove_every_short_identity_on_four_lines(size, count):
    words = identities(4, size)
    assert len(words) == count
    assert unreduced_identities(words, 4) == []


@pytest.mark.parametrize("name", ["5", "6a", "6b", "6c", "6d"])
def test_no_class_is_needless(name, monkeypatch):
    others = [template for key, template in classes.PAPER_CLASSES.items() if key != name]
    monkeypatch.setattr(templates, "class_rules", lambda _: classes.rule_table(others))
    assert unreduced_identities([classes.PAPER_CLASSES[name].gates], 6 if name != "6c" else 5)


def test_a_line_of_both_polarities_stays_single():
    merge = (cnot(0, 1), toffoli(1, [], [0]), toffoli(1))
    assert classes.as_class(classes.Template(merge)).sets == {2}
