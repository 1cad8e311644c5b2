from qiskit_revopt.core.gates import T_ANGLE, cnot, hadamard, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.verification.equivalence import check_networks
from qiskit_revopt.verification.steps.replay import Part, Replay, Step
from qiskit_revopt.verification.steps.wires import Constants
from tests.test_layers import ROOT, imports

WORK = [toffoli(3, [0, 1]), cnot(3, 2), toffoli(3, [0, 1])]
SHORT = [toffoli(2, [0, 1])]  # the same, if line 3 is zero


def step(name, gates):
    return Step(name, lambda: None if gates is None else Network.from_gates(0, gates))


def failure(*steps, zeros=()):
    def check(a, b, fixed, garbage):
        return check_networks(a, b, constant_lines=fixed.items(), garbage_lines=garbage)

    return Replay(check).failure(steps, Constants(4, dict.fromkeys(zeros, 0)))


def test_the_first_wrong_step_is_named():
    right, wrong = [*WORK, cnot(0, 1), cnot(0, 1)], [*WORK, phase(T_ANGLE, [0])]
    found = failure(step("", WORK), step("a", right), step("b", wrong), step("c", wrong))
    assert (found.names, found.verdict.status) == (("b",), "different")


def test_a_wrong_or_unreadable_waypoint_is_passed_over():
    assert not failure(step("", WORK), step("a", []), step("b", None), step("c", SHORT), zeros=[3])


def test_a_part_may_assume_only_what_the_parts_before_it_leave():
    def chain(head, count=1, tail=()):
        unit = Part([step("", [*WORK, *tail]), step("unit", [*SHORT, *tail])], count)
        parts = Step("tiles", parts=[Part([step("", head)]), unit])
        source, result = (head + [*gates, *tail] * count for gates in (WORK, SHORT))
        return step("", source), parts, step("end", result)

    assert not failure(*chain([hadamard(0)], 3), zeros=[3])
    assert failure(*chain([hadamard(0)], 3)).names == ("unit",)
    assert failure(*chain([cnot(0, 3)]), zeros=[3]).names == ("unit",)
    assert not failure(*chain([], 1, [cnot(0, 3)]), zeros=[3])
    assert failure(*chain([], 2, [cnot(0, 3)]), zeros=[3]).names == ("unit",)


def test_parts_that_do_not_make_up_the_circuit_prove_nothing():
    parts = Step("tiles", parts=[Part([step("", WORK), step("unit", WORK)], 2)])
    assert failure(step("", WORK), parts, step("end", WORK * 2)).names == ("tiles",)


def test_the_replay_and_its_reading_use_nothing_of_the_optimiser():
    proofs = ROOT / "transpiler" / "proofs"
    paths = [*ROOT.glob("verification/steps/*.py"), proofs / "reading.py", proofs / "netlists.py"]
    names = [name.split(".") for path in paths for name in imports(path)]
    ours = {tuple(name[1:3]) for name in names if name[0] == "qiskit_revopt"}
    assert {layer for layer, _ in ours} == {"core", "verification", "transpiler"}
    used = {module for layer, module in ours if layer == "transpiler"}
    assert used == {"checker_input", "expanded_sizes"}
