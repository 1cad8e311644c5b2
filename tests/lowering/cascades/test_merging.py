from qiskit_revopt.core.costs import CX
from qiskit_revopt.lowering.cascades.merging import sheared
from qiskit_revopt.lowering.cascades.signs import CascadeLowering
from qiskit_revopt.synthesis.permutations.cascade import Cascade, SingleTarget, line_tables
from tests.support import same_unitary


def test_a_gate_on_parities_goes_between_cnots():
    x = line_tables(7)
    cascade = Cascade(7, (SingleTarget(6, (x[0] ^ x[1]) & (x[2] ^ x[3]) & (x[4] ^ x[5])),))
    before, after = (CascadeLowering(each).network() for each in (cascade, sheared(cascade)))
    assert same_unitary(before, after) and CX.of(after) < CX.of(before)
