import pytest

from qiskit_revopt.synthesis.words.operations import is_equal, is_less
from qiskit_revopt.synthesis.words.witnesses import Witnesses
from tests.support_words import words


@pytest.mark.parametrize("width", [10, 65])
def test_the_one_witness_is_found_and_none_is_made_up(width):
    logic, x = words(width)
    witnesses, wanted = Witnesses(logic), 0x1_2345_6789_ABCD_EF37 % (1 << width)
    assert witnesses.find([is_equal(logic, x, wanted)]) == wanted
    assert witnesses.find([is_less(logic, x, wanted), is_less(logic, wanted, x)]) is None
