import numpy as np
import pytest
from qiskit.quantum_info import Operator

from benchmarks.tables import PRESENT, WORST_3, WORST_4, cycle, hidden_weighted_bit
from qiskit_revopt import (
    RevoptError,
    TruthTable,
    circuit_cost,
    dump,
    embed,
    load,
    synthesize,
    truth_table,
)
from qiskit_revopt.core.truth_table import moved_bits
from qiskit_revopt.search.tables.methods import METHODS

COSTS = ["gates", "quantum", "transistor", "ncv", "cx", "t"]
INCREMENT = [1, 2, 3, 4, 5, 6, 7, 0]
ODD = [*range(14), 15, 14]


def is_exact(circuit, values):
    """On the states whose helper qubits are zero, phase included."""
    size = len(values)
    return np.allclose(Operator(circuit).data[:size, :size], np.eye(size)[:, values])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("cost", COSTS)
def test_every_method_and_cost_gives_the_table_and_not_its_inverse(method, cost):
    circuit = synthesize(INCREMENT, method=method, cost=cost, effort=1)
    assert Operator(circuit) == Operator(np.eye(8)[:, INCREMENT])
    if cost in ("cx", "t", "ncv"):
        assert max(len(instruction.qubits) for instruction in circuit.data) == 2
    if cost == "t":
        assert set(circuit.count_ops()) <= {"cx", "h", "s", "sdg", "t", "tdg", "x", "z"}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("values", [[0, 1], [1, 0], [0, 1, 2, 3], [2, 0, 3, 1]])
def test_the_smallest_tables(method, values):
    circuit = synthesize(values, method=method)
    assert truth_table(circuit).tolist() == values and (
        values != sorted(values) or not circuit.data
    )


@pytest.mark.parametrize("method", [method for method in METHODS if method != "exact"])
@pytest.mark.parametrize("effort", [0, 1])
def test_positive_controls_on_request(method, effort):
    values = np.random.default_rng(5).permutation(32)
    circuit = synthesize(values, method=method, effort=effort, negative_controls=False)
    assert (truth_table(circuit) == values).all()
    assert set(circuit.count_ops()) <= {"x", "cx", "ccx", "mcx"}


@pytest.mark.parametrize(
    ("table", "gates"),
    [
        (WORST_3, 6),
        (WORST_4, 14),
        (hidden_weighted_bit(5), 30),
        (embed(TruthTable.from_function(int.bit_count, 3)), 4),
        (embed(TruthTable.from_function(lambda x: x % 5 == 0, 4)), 5),
        (embed(TruthTable.from_function(int.bit_count, 5)), 12),
    ],
)
def test_auto_keeps_its_quality(table, gates):
    table, circuit = TruthTable(table), synthesize(table, negative_controls=False)
    assert not ((truth_table(circuit) ^ table.values) & table.care).any() and len(circuit) <= gates


@pytest.mark.parametrize("method", ["auto", "bidirectional"])
def test_a_wide_adder_takes_few_gates(method):
    values = cycle(13, 3)
    circuit = synthesize(values, method=method, effort=1, negative_controls=False)
    assert (truth_table(circuit) == values).all() and len(circuit) <= 36


def test_auto_notices_an_affine_function():
    states = np.arange(1 << 12)
    values = states ^ states >> 1 ^ 5
    circuit = synthesize(values, cost="cx")
    assert circuit.count_ops()["cx"] == 11 and set(circuit.count_ops()) == {"cx", "x"}
    assert (truth_table(circuit) == values).all()


def test_auto_leaves_idle_and_control_lines_unchanged():
    states = np.arange(1 << 14)
    inner = np.array(WORST_3)[states >> 5 & 7] << 5 | states & ~0xE0
    values = np.where(states >> 13, inner, states)
    circuit = synthesize(values, effort=1)
    assert (truth_table(circuit) == values).all() and len(circuit) <= 6
    used = [[circuit.find_bit(qubit).index for qubit in row.qubits] for row in circuit.data]
    assert {lines[-1] for lines in used} == {5, 6, 7} and set().union(*used) == {5, 6, 7, 13}


@pytest.mark.parametrize("method", METHODS)
def test_dont_cares_save_gates(method):
    table = TruthTable(PRESENT, care=[True] * 4 + [False] * 12)
    circuit = synthesize(table, method=method, effort=1, negative_controls=False)
    assert truth_table(circuit)[:4].tolist() == PRESENT[:4]
    whole = synthesize(PRESENT, method=method, effort=1, negative_controls=False)
    assert len(circuit) < len(whole)


@pytest.mark.parametrize("cost", COSTS)
def test_an_embedded_function_in_every_gate_library(cost):
    outputs = [0] * 7 + [1]
    table = embed(TruthTable(outputs + outputs[::-1]))
    matrix = Operator(synthesize(table, cost=cost, effort=1)).data[:, :16]
    assert np.allclose(matrix.max(axis=0), 1)
    assert (abs(matrix).argmax(axis=0) >> 4).tolist() == outputs + outputs[::-1]


def test_an_embedding_marks_its_constants_and_garbage(tmp_path):
    dump(synthesize(embed([0, 0, 0, 1])), tmp_path / "and.real")
    marks = load(tmp_path / "and.real").metadata["revopt"]
    assert (marks["constants"], marks["garbage"]) == ([None, None, 0], [True, True, False])


@pytest.mark.parametrize("method", METHODS)
def test_outputs_may_move_when_allowed(method):
    states = np.arange(16)
    values = moved_bits(states ^ (states & 3 == 3) << 3, [1, 2, 3, 0])
    free = synthesize(values, method=method, effort=1, allow=["output_permutation"])
    ends = free.metadata["revopt"]["output_permutation"]
    assert (truth_table(free) == moved_bits(values, ends)).all()
    assert "swap" not in free.count_ops() and len(free) <= (3 if method == "young" else 1)


def test_auto_pays_for_an_output_permutation_when_that_is_cheaper():
    states = np.arange(256)
    values = moved_bits((states + 1) % 256, [7, 1, 2, 3, 4, 5, 6, 0])
    circuit = synthesize(values, effort=1)
    assert (truth_table(circuit) == values).all() and len(circuit) <= 8 + 3


def test_exact_says_whether_it_proved_a_minimum():
    assert synthesize(WORST_3, method="exact").metadata["revopt"]["minimal"]
    with pytest.warns(UserWarning, match="cannot prove a minimum"):
        circuit = synthesize(WORST_4, method="exact", effort=0, negative_controls=False)
    notes = circuit.metadata["revopt"]
    assert truth_table(circuit).tolist() == WORST_4
    assert not notes["minimal"] and 8 <= notes["gates_at_least"] <= 12


@pytest.mark.parametrize("cost", ["t", "ncv"])
@pytest.mark.parametrize("method", ["auto", "basic"])
def test_only_an_odd_permutation_needs_a_helper(cost, method):
    options = {"cost": cost, "method": method, "effort": 1}
    with pytest.raises(RevoptError, match="helper_lines=1"):
        synthesize(ODD, **options)
    circuit = synthesize(ODD, helper_lines=1, **options)
    assert is_exact(circuit, ODD) and circuit.metadata["revopt"]["helper_lines"] == [4]
    even = [1, 0, *ODD[2:]]
    assert Operator(synthesize(even, **options)) == Operator(np.eye(16)[:, even])


@pytest.mark.parametrize("cost", ["quantum", "cx"])
@pytest.mark.parametrize("method", ["auto", "bidirectional"])
def test_helper_lines_lower_the_cost_and_come_back(cost, method):
    values = np.roll(np.arange(128), -1)
    plain, helped = (
        synthesize(values, method=method, cost=cost, effort=1, helper_lines=count)
        for count in (0, 1)
    )
    assert is_exact(helped, values) and circuit_cost(helped, cost) < circuit_cost(plain, cost)


def test_a_seed_repeats():
    values = np.random.default_rng(2).permutation(32)
    first, again, other = (synthesize(values, cost="cx", seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ([0, 1, 3, 1], {}, "inputs 1 and 3 both map to 1.*FunctionOracle"),
        ([0, 0, 0, 1], {}, "inputs 0 and 1 both map to 0.*FunctionOracle"),
        ([0, 1, 2, 4], {}, r"table\[3\] = 4 is out of range"),
        ([0, 1, 2], {}, "power of two"),
        (range(1 << 25), {}, "at most 24 inputs"),
        (range(32), {"method": "exact"}, "at most 4 qubits, not 5"),
        (range(1 << 17), {"method": "young"}, "at most 16 qubits"),
        ([1, 0], {"method": "tbs"}, "unknown method 'tbs'.*bidirectional"),
        ([1, 0], {"cost": "speed"}, "unknown cost"),
        ([1, 0], {"effort": 4}, "effort"),
    ],
)
def test_refuses_bad_input_by_its_cause(table, options, cause):
    with pytest.raises(RevoptError, match=cause) as caught:
        synthesize(table, **options)
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize("cost", ["t", "ncv"])
@pytest.mark.parametrize("method", ["auto", "basic", "exact"])
@pytest.mark.filterwarnings("ignore:method .exact. cannot prove")
def test_dont_cares_spare_an_odd_table_its_helper(cost, method):
    table = TruthTable(ODD, care=[False, False] + [True] * 14)
    circuit = synthesize(table, method=method, cost=cost, effort=0, negative_controls=False)
    assert np.allclose(Operator(circuit).data[:, 2:], np.eye(16)[:, ODD[2:]])


def test_control_reduction_is_a_switch():
    table = [15, 1, 12, 3, 5, 6, 8, 7, 0, 10, 13, 9, 2, 4, 14, 11]
    for method, default in ("basic", False), ("bidirectional", True):
        off, on = (synthesize(table, method=method, control_reduction=s) for s in (False, True))
        assert truth_table(off).tolist() == truth_table(on).tolist() == table
        assert circuit_cost(on, "transistor") < circuit_cost(off, "transistor")
        assert synthesize(table, method=method) == (on if default else off)
    with pytest.raises(ValueError, match=r"control_reduction is for .* not 'auto'"):
        synthesize(table, control_reduction=True)


def test_mexor_gates_are_counted():
    def count(table, **options):
        return synthesize(table, method="mexor", **options).metadata["revopt"]["mexor_gates"]

    both_flipped = [x ^ 12 * (x & 3 == 3) for x in range(16)]
    assert count([x ^ 7 for x in range(8)]) == 1
    assert count(both_flipped) == count(both_flipped, cost="cx", effort=0) == 1
    assert count([0, 2, 1, 3]) == 3 and count([0, 2, 1, 3], allow=["output_permutation"]) == 0
    assert count([7, 1, 4, 3, 0, 2, 6, 5]) <= 2**4 - 4


def test_steering_by_peres_pairs_reaches_the_record_for_hwb4():
    table = [(x * 17 << x.bit_count() >> 4) % 16 for x in range(16)]
    circuit = synthesize(table, cost="quantum_peres", negative_controls=False)
    assert truth_table(circuit).tolist() == table
    assert circuit_cost(circuit, "quantum_peres") == circuit_cost(circuit, "quantum") <= 19
