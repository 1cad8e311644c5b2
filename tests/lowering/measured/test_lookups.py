import numpy as np
import pytest

from qiskit_revopt.core.costs import T
from qiskit_revopt.core.goal import FEWEST_T
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.measured.lookups import erase_lookup
from qiskit_revopt.lowering.measured.temporary_ands import lower_with_measurement
from qiskit_revopt.synthesis.boolean.unary_iteration import unary_iteration
from tests.support_measured import same_action_from_zeros


@pytest.mark.parametrize(("width", "ands"), [(2, 0), (3, 1), (5, 5), (6, 8)])
def test_a_table_is_erased_for_two_square_roots_of_its_length(width, ands):
    values = np.random.default_rng(width).integers(0, 256, 1 << width).tolist()
    inputs, outputs, clean = range(width), range(width, width + 8), range(width + 8, width + 16)
    erase = Network.from_gates(clean.stop, erase_lookup(values, inputs, outputs, clean))
    erase = lower_with_measurement(erase, FEWEST_T, clean)
    load = Network.from_gates(clean.stop, unary_iteration(values, inputs, outputs, clean))
    assert T.of(erase) == 4 * ands
    assert same_action_from_zeros(load + erase, load.take([]), [*outputs, *clean])


def test_it_declines_for_lack_of_lines():
    assert erase_lookup([0] * 15 + [1], range(4), [4], [5]) is None
