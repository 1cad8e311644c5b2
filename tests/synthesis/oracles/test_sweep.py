from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.formats.tracing.reading import trace
from qiskit_revopt.synthesis.oracles.schedule import SIGN, scheduled
from qiskit_revopt.synthesis.oracles.sweep import Style, swept
from tests.support_oracles import assert_is_oracle, netlists, toffolis


def gates_of(netlist, style, width="none", flips_sign=False, lines=999):
    own = netlist.num_inputs + len(netlist.outputs) * (not flips_sign)
    targets = [SIGN] if flips_sign else range(netlist.num_inputs, own)
    schedule = scheduled(netlist, targets, width)
    clean = range(own, own + lines)
    return swept(schedule, schedule.sinks, 0, lambda leaf: [leaf - 1], clean, style)


@settings(max_examples=80)
@given(
    netlists(),
    st.builds(Style, st.booleans(), st.booleans(), st.booleans()),
    st.sampled_from(["none", "last", "all"]),
    st.booleans(),
)
def test_any_graph_in_any_style(netlist, style, width, flips_sign):
    netlist = replace(netlist, outputs=netlist.outputs[:1]) if flips_sign else netlist
    gates = gates_of(netlist, style, width, flips_sign)
    assert assert_is_oracle(gates, netlist, flips_sign, style.uncomputes) <= netlist.num_ands
    assert toffolis(gates) <= netlist.num_ands * (1 + style.uncomputes)


@pytest.mark.parametrize("function", [lambda a, b: a + b, lambda a, b: a < b])
def test_carries_overwrite_each_other(function):
    netlist = trace(function, {"a": 4, "b": 4})
    gates = gates_of(netlist, Style())
    assert assert_is_oracle(gates, netlist) == 1 and toffolis(gates) == 7
    assert gates_of(netlist, Style(overwrites=False), lines=2) is None
