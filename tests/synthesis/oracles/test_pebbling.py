from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.formats.tracing.reading import trace
from qiskit_revopt.synthesis.oracles.pebbling import Pebbling
from qiskit_revopt.synthesis.oracles.schedule import scheduled
from tests.support_oracles import assert_is_oracle, netlists, toffolis


def plans(netlist, width="none", by_output=True):
    own = netlist.num_inputs + len(netlist.outputs)
    schedule = scheduled(netlist, range(netlist.num_inputs, own), width, by_output=by_output)
    pebbling = Pebbling(schedule)
    return pebbling.fewest_lines(), lambda count: pebbling.gates(range(own, own + count))


@settings(max_examples=50)
@given(netlists(50), st.sampled_from(["none", "all"]), st.booleans(), st.integers(0, 3))
def test_the_fewest_lines_suffice_and_so_do_more(netlist, width, by_output, extra):
    fewest, gates = plans(netlist, width, by_output)
    assert assert_is_oracle(gates(fewest + extra), netlist) <= fewest + extra


def test_lines_are_traded_for_gates():
    netlist = trace(lambda a, b: a * b % 7, {"a": 4, "b": 4})
    fewest, gates = plans(netlist)
    assert fewest <= netlist.num_ands // 2 and gates(fewest - 1) is None
    counts = [toffolis(gates(count)) for count in (fewest, fewest + 8, netlist.num_ands)]
    assert counts[0] > counts[1] > counts[2]
    assert assert_is_oracle(gates(fewest), netlist) <= fewest
