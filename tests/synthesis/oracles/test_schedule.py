from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.formats.tracing.reading import trace
from qiskit_revopt.synthesis.oracles.schedule import scheduled
from tests.support_oracles import netlists


@given(netlists(), st.sampled_from(["none", "last", "all"]), st.booleans())
def test_each_node_follows_its_operands(netlist, width, by_output):
    schedule = scheduled(netlist, range(len(netlist.outputs)), width, by_output=by_output)
    made = set(schedule.leaves)
    for node in (node for step in schedule.steps for node in step):
        assert {literal >> 1 for literal in schedule.operands[node]} <= made
        made.add(node)
    assert schedule.sinks.keys() <= made | {0}


def test_a_tree_of_ands_becomes_one_step():
    netlist = trace(lambda a, b: a == b, {"a": 8, "b": 8})
    assert [len(scheduled(netlist, [16], width).steps) for width in ("none", "last")] == [8, 2]
