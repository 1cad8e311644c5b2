import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit.library import SwapGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from qiskit_revopt import RevoptError, check_equivalence, circuit_cost, load, simulate
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X
from qiskit_revopt.passes import HelperLineFactoring
from qiskit_revopt.rewriting.helper_lines import factor_onto
from qiskit_revopt.search.logic.helper_lines import factor_controls
from tests.support import COST_MODELS, context, networks, same_unitary


def figure_two(width=7, ctrl_state=None):
    """Five gates that share two controls, with the costs of the paper's Fig. 2."""
    circuit = QuantumCircuit(width)
    for own, target in (([2, 3], 4), ([2], 3), ([3, 4], 5), ([4], 6), ([5, 6], 2)):
        state = None if ctrl_state is None else "1" * len(own) + ctrl_state
        circuit.mcx([0, 1, *own], target, ctrl_state=state)
    return circuit


def factored(circuit, *args, cost="quantum", **options):
    return HelperLineFactoring(*args, cost=cost, **options)(circuit)


@pytest.mark.parametrize(
    ("cost", "before", "restored", "garbage"),
    [("quantum", 104, 59, 54), ("transistor", 144, 136, 120)],
)
def test_the_papers_example(cost, before, restored, garbage):
    circuit = figure_two()
    manager = PassManager(HelperLineFactoring(cost=cost))
    result = manager.run(circuit)
    figures = manager.property_set["revopt"]["HelperLineFactoring"]
    assert (figures["before"], figures["after"]) == (before, restored)
    assert check_equivalence(circuit, result)
    assert result.metadata["revopt"]["helper_lines"] == [7]

    dirty = factored(circuit, cost=cost, allow=["dirty_helpers"])
    assert circuit_cost(dirty, cost) == garbage
    assert [value % 128 for value in simulate(dirty, range(128))] == list(
        simulate(circuit, range(128))
    )
    assert dirty.metadata["revopt"]["assumed"] == {"dirty_helpers": True}
    assert "revopt" not in circuit.metadata


@pytest.mark.parametrize("cost", ["cx", "t", "ncv"])
@pytest.mark.parametrize("ctrl_state", [None, "01", "00"])
def test_other_costs_and_negative_controls(cost, ctrl_state):
    circuit = figure_two(ctrl_state=ctrl_state)
    circuit.global_phase = 0.3
    manager = PassManager(HelperLineFactoring(cost=cost))
    result = manager.run(circuit)
    figures = manager.property_set["revopt"]["HelperLineFactoring"]
    assert figures["after"] < figures["before"]
    assert np.allclose(Operator(result).data[:128, :128], Operator(circuit).data)


def test_a_helper_that_does_not_pay_is_not_added():
    circuit = figure_two()
    assert factored(circuit, cost="gates") == circuit
    assert factored(circuit, 5).num_qubits == factored(circuit, "auto").num_qubits < 12
    assert factored(circuit, 0) == circuit


@given(
    networks(min_lines=4, max_lines=6, max_gates=14, kinds=(X, X, X, SWAP, V, PHASE, H)),
    st.sampled_from(sorted(COST_MODELS)),
    st.integers(0, 2),
    st.booleans(),
)
def test_helpers_come_back_and_the_cost_never_rises(network, name, helpers, has_clean_line):
    cost, width = COST_MODELS[name], network.num_lines
    clean = frozenset([0] * has_clean_line)
    result = factor_controls(network, context(cost, helper_lines=helpers, clean_lines=clean))
    assert cost.of(result) <= cost.of(network) and result.num_lines <= width + helpers
    added = range(width, result.num_lines)
    assert same_unitary(result, network.widened(len(added)), [*clean, *added])


def test_fredkin_gates():
    circuit = QuantumCircuit(7)
    for first in (3, 4, 5):
        circuit.append(SwapGate().control(3, annotated=False), [0, 1, 2, first, first + 1])
    result = factored(circuit)
    assert check_equivalence(circuit, result)
    assert circuit_cost(result, "quantum") == 2 * 13 + 3 * 7 < circuit_cost(circuit, "quantum")


def test_commuting_gates_are_brought_together():
    circuit = QuantumCircuit(14)
    for target in (6, 8, 10, 12):
        circuit.mcx([0, 1, 2], target)
        circuit.mcx([3, 4, 5], target + 1)
    result = factored(circuit)
    assert check_equivalence(circuit, result)
    assert circuit_cost(result, "quantum") == 4 * 13 + 8


def test_factors_nest():
    circuit = QuantumCircuit(10)
    for target in range(9, 0, -1):
        circuit.mcx(list(range(target)), target)
    results = [factored(circuit, count) for count in (1, 2, 3)]
    costs = [circuit_cost(result, "quantum") for result in results]
    assert costs[0] > costs[1] > costs[2]
    assert all(check_equivalence(circuit, result) for result in results)
    assert any({10, 11} <= {results[1].find_bit(q).index for q in i.qubits} for i in results[1])


@pytest.mark.parametrize("controls", [61, 62, 63, 64, 65])
def test_wide_gates(controls):
    circuit = QuantumCircuit(controls + 3)
    for target in range(controls, controls + 3):
        circuit.mcx(list(range(controls)), target)
    result = factored(circuit)
    assert check_equivalence(circuit, result)
    assert circuit_cost(result, "quantum") < circuit_cost(circuit, "quantum")


@pytest.mark.parametrize(
    ("between", "uses"), [([(0, 7), (7, 0)], 1), ([(7, 0)], 2), ([(1, 7), (7, 0), (1, 7)], 2)]
)
def test_a_clean_qubit_serves_while_it_is_known_to_be_zero(between, uses):
    circuit = figure_two(8)
    for control, target in between:
        circuit.cx(control, target)
    circuit.compose(figure_two(8), inplace=True)
    result = factored(circuit, 0, clean_qubits=[7])
    assert circuit_cost(result, "quantum") == circuit_cost(circuit, "quantum") - uses * (104 - 59)
    assert check_equivalence(circuit, result, clean_qubits=[7])
    assert result.metadata["revopt"]["assumed"] == {"clean_qubits": [7]}


def test_a_reset_qubit_serves_after_its_reset_and_past_a_barrier():
    circuit = figure_two(8)
    circuit.reset(7)
    circuit.barrier()
    circuit.compose(figure_two(8), inplace=True)
    result = factored(circuit, 0)
    assert circuit_cost(result, "quantum") == circuit_cost(circuit, "quantum") - (104 - 59)
    assert check_equivalence(circuit, result)


def test_a_body_gets_no_helper_and_no_reset_from_the_other_branch():
    circuit, reset = QuantumCircuit(8, 1), QuantumCircuit(8)
    reset.reset(7)
    circuit.if_else((0, 1), reset, figure_two(8), range(8), [])
    assert factored(circuit, 1, clean_qubits=[7]) == circuit


@pytest.mark.parametrize("value", "01")
def test_a_files_constant_line_serves_only_when_allowed(tmp_path, value):
    gates = "".join(f"t5 a b c d {target}\n" for target in "efg")
    header = f".numvars 8\n.variables a b c d e f g h\n.constants -------{value}\n"
    (tmp_path / "in.real").write_text(f"{header}.begin\n{gates}t2 a h\n.end\n")
    circuit = load(tmp_path / "in.real")
    assert factored(circuit, 0) == circuit
    result = factored(circuit, 0, allow=["constants"])
    inputs = [128 * int(value) + low for low in range(128)]
    assert list(simulate(result, inputs)) == list(simulate(circuit, inputs))
    assert circuit_cost(result, "quantum") < circuit_cost(circuit, "quantum")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"helper_lines": -1}, "helper_lines"),
        ({"cost": "qc"}, "unknown cost"),
        ({"allow": ["garbage"]}, "not 'garbage'"),
        ({"clean_qubits": [9]}, "clean_qubits"),
        ({"clean_qubits": 3}, "clean_qubits"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(RevoptError, match=cause):
        HelperLineFactoring(**options)(figure_two())


@pytest.mark.parametrize(("helpers", "published"), [(1, 1877), (2, 1227)])
def test_cycle17_3_beats_the_paper(shared, helpers, published):
    circuit = load(shared / "corpus/revlib/cycle17_3_112.real")
    result = factored(circuit, helpers, negative_controls=False, allow=["dirty_helpers"])
    assert circuit_cost(result, "quantum") <= published


def controlled_increments(width, addend_width):
    circuit = QuantumCircuit(width + addend_width)
    for low in reversed(range(addend_width)):
        for target in reversed(range(low, width)):
            circuit.mcx([*range(low, target), width + low], target)
    return circuit


@pytest.mark.parametrize(
    ("cost", "published"), [("quantum", [1877, 1227]), ("transistor", [2040, 1728])]
)
def test_greedy_gives_the_papers_figures_for_cycle17_3(cost, published):
    circuit = controlled_increments(17, 3)
    for helpers, expected in enumerate(published, 1):
        greedy = HelperLineFactoring(helpers, cost=cost, allow=["dirty_helpers"], method="greedy")
        assert circuit_cost(greedy(circuit), cost) == expected


@pytest.mark.parametrize("options", [{"helper_lines": 2}, {"helper_lines": 0, "clean_qubits": [7]}])
def test_greedy_restores_its_helpers(options):
    circuit = QuantumCircuit(8).compose(controlled_increments(5, 2), range(7))
    result = HelperLineFactoring(cost="quantum", method="greedy", **options)(circuit)
    assert check_equivalence(circuit, result, clean_qubits=options.get("clean_qubits", ()))
    assert circuit_cost(result, "quantum") < circuit_cost(circuit, "quantum")


@given(networks(4, 6, 20, kinds=(X, X, X, SWAP, PHASE, H)), st.booleans())
def test_greedy_is_exact_and_never_worse(network, backwards):
    wider, cost = network.widened(1), COST_MODELS["quantum"]
    result = factor_onto(wider, network.num_lines, cost, backwards=backwards, greedy=True)
    assert same_unitary(result, wider, [network.num_lines])
    assert result is wider or cost.of(result) < cost.of(wider)


def test_an_unknown_method_is_refused():
    with pytest.raises(ValueError, match="choose from auto, greedy"):
        HelperLineFactoring(method="best")
