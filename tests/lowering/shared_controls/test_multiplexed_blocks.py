from functools import partial

from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.gates import T_ANGLE, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.shared_controls.multiplexed_blocks import run_of
from tests.support import same_unitary
from tests.support_lowered import on_parity


@given(st.lists(st.permutations(range(4)), min_size=1, max_size=5), st.booleans())
def test_the_template_and_its_pending_phases_are_the_gates(orders, flips):
    make = partial(toffoli, 4) if flips else partial(phase, T_ANGLE)
    gates = [make(lines[:2], lines[2:3]) for lines in orders]
    run = run_of(gates)
    lowered = run.template.relabelled([*run.controls, 4][: run.template.num_lines], 5)
    for mask, angle in run.owed:
        lines = [line for bit, line in enumerate(run.controls) if mask >> bit & 1]
        lowered += Network.from_gates(5, on_parity(lines, phase(angle, lines[-1:])))
    assert same_unitary(lowered, Network.from_gates(5, gates))
    assert run.num_cx == CX.of(run.template)
