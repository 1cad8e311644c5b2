import pytest
from qiskit.quantum_info import Operator

from qiskit_revopt import RevoptError, generate_templates


def test_templates_are_identities_on_the_lines_asked_for():
    templates = generate_templates(3, 7)
    assert [len(template) for template in templates] == [2] * 3 + [5] * 4 + [6] * 12 + [7] * 5
    assert all(Operator(template) == Operator.from_label("III") for template in templates)


def test_small_cases():
    assert generate_templates(3, 0) == generate_templates(3, 1) == []
    assert [len(template) for template in generate_templates(1, 10**9)] == [2]
    assert generate_templates(2, 100) == generate_templates(2, 9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 5), "num_lines"),
        ((3.0, 5), "num_lines"),
        ((3, -1), "max_size"),
        ((3, "6"), "max_size"),
        ((4, 8), "up to size 7"),
        ((64, 2), "at most 5 lines"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(RevoptError, match=message):
        generate_templates(*arguments)
