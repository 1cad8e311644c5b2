import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.errors import LimitError, RevoptError
from qiskit_revopt.core.options import checked_options
from qiskit_revopt.formats.tracing.reading import trace
from qiskit_revopt.search.context import Context
from qiskit_revopt.search.oracles.choice import oracle_network
from qiskit_revopt.search.oracles.samples import check_on_samples
from tests.support_oracles import assert_is_oracle, netlists


def network_of(netlist, helper_lines="auto"):
    options = checked_options(cost="toffoli", effort=0, helper_lines=helper_lines)
    return oracle_network(netlist, False, Context.of(options))


@settings(max_examples=15, deadline=None)
@given(netlists(), st.integers(1, 3))
def test_any_small_graph_on_any_number_of_lines(netlist, lines):
    assert assert_is_oracle(network_of(netlist, lines), netlist) <= lines


@pytest.mark.parametrize(
    "function", [lambda a, b: a * b, lambda a, b: a % (b + 1), lambda a, b: a + b == 300]
)
def test_the_number_of_lines_that_an_error_names_is_enough(function):
    netlist = trace(function, {"a": 9, "b": 6})
    with pytest.raises(LimitError, match="helper_lines=0 is too few") as raised:
        network_of(netlist, 0)
    enough = int(re.search(r"(\d+) suffice", str(raised.value))[1])
    network = network_of(netlist, enough)
    assert network.num_lines - 15 - len(netlist.outputs) <= enough <= netlist.num_ands // 2
    check_on_samples(network, netlist, False)


def test_the_samples_notice_a_missing_gate():
    netlist = trace(lambda a, b: a < b, {"a": 8, "b": 8})
    network = network_of(netlist)
    for position in (0, len(network) // 2, len(network) - 1):
        broken = network.with_gates(gate for at, gate in enumerate(network) if at != position)
        with pytest.raises(RevoptError, match="its own check"):
            check_on_samples(broken, netlist, False)
