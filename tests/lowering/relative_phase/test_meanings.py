import pytest

from qiskit_revopt.core.goal import goal_named
from qiskit_revopt.lowering.multi_controlled import relative_toffoli
from qiskit_revopt.lowering.relative_phase.meanings import as_toffoli_and_phases
from tests.support import same_unitary


@pytest.mark.parametrize("cost", ["cx", "t"])
@pytest.mark.parametrize("controls", [3, 4, 6])
def test_a_relative_toffoli_is_a_toffoli_and_few_phases(controls, cost):
    template = relative_toffoli(controls, goal_named(cost))
    logic = as_toffoli_and_phases(template)
    assert same_unitary(logic, template) and len(logic) < len(template)
