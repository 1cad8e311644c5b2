"""``explain``: transpile a circuit, and report what that did and what would gain more."""

import inspect
import time
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import asdict
from typing import Any

from qiskit import QuantumCircuit
from qiskit.providers import Backend
from qiskit.transpiler import Target

from ..core.errors import InputError
from ..core.goal import CLIFFORD_T, Goal, goal_named
from ..transpiler.oracles import FunctionOracle, PermutationOracle
from ..transpiler.report import trials
from ..transpiler.report.counts import CLIFFORD_T_BASIS, CX_BASIS, Counts, counts_of
from ..transpiler.report.findings import Findings, base_of
from ..transpiler.report.listening import listening
from ..transpiler.report.plain import Plain, PlainRun, plain_result, sure_stall
from ..transpiler.report.rendering import as_html, as_text
from ..transpiler.report.trials import Call
from ..transpiler.stages.targets import TargetTraits
from .costs import circuit_cost
from .optimization import optimize
from .pass_manager import generate_pass_manager
from .resources import resources

_STAGES = ("init_method", "optimization_method")


class Explanation:
    """What ``explain`` returns. Print it, or end a notebook's cell with it.

    Attributes:
        circuit: The transpiled circuit.
    """

    def __init__(self, circuit: QuantumCircuit, data: dict[str, Any]) -> None:
        self.circuit = circuit
        self._data = data

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain data, ready for ``json.dumps``."""
        return deepcopy(self._data)

    def __repr__(self) -> str:
        return as_text(self._data)

    def _repr_html_(self) -> str:
        return as_html(self._data)


def explain(circuit: QuantumCircuit, backend: Any = None, **options: Any) -> Explanation:
    """Transpile ``circuit`` with both stages, and report on it.

    The report has plain Qiskit's counts beside ours, what was built by which method, what was
    left alone and why, and what other options gain. Those are tried for about ten seconds at
    most, or twice as long as the circuit itself takes.

    Args:
        backend: A backend or a ``Target``.
        options: As for ``generate_pass_manager``. ``seed_transpiler`` is 0 unless given, so that
            all figures are for one seed.

    Raises:
        InputError: If an argument is bad. Whatever ``generate_pass_manager`` raises passes too.

    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccx(0, 1, 2), circuit.cx(0, 2), circuit.ccx(0, 1, 2)
    >>> explain(circuit, basis_gates=["cx", "u"]).to_dict()["counts"]["two_qubit_gates"]
    1
    """
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"explain takes one QuantumCircuit, not {type(circuit).__name__}")
    if not isinstance(backend, Backend | Target | None):
        raise InputError(f"backend must be a backend or a Target, not {type(backend).__name__}")
    options = {"optimization_level": 2, **options}
    options["target" if isinstance(backend, Target) else "backend"] = backend
    if options.get("seed_transpiler") is None:
        options["seed_transpiler"] = 0
    call, figures = Call(circuit, options), dict[str, Any]()

    def transpiled(call: Call) -> QuantumCircuit:
        manager = generate_pass_manager(**call.options)
        result = manager.run(call.circuit)
        figures.update(manager.property_set["revopt"] or {})
        return result

    result, findings, seconds = _observed(transpiled, call)
    if findings.config is None:
        raise InputError("explain reports on our init stage, so leave out init_method")
    traits = TargetTraits.of(findings.config)
    expand = not (traits.expands_gates or findings.has("unknown_gate"))
    routed = figures.get("RoutedResynthesis")
    if routed and not expand and routed["after"] < routed["before"]:
        method = f"resynthesis, {routed['before']:,} to {routed['after']:,} two-qubit gates"
        findings.built += [{"name": "last stage", "qubits": None, "count": 1, "methods": [method]}]
    plain = plain_result(
        PlainRun(circuit, _qiskit_options(options), findings.config, expand),
        findings.whole_gates,
        approximates=traits.basis.is_clifford_t,
    )
    counts = counts_of(result, expand=expand)
    cost = options.get("cost")
    goal = traits.goal if cost is None else goal_named(cost)
    metric = _metric(goal, counts)

    def measure(call: Call) -> Counts:
        return counts_of(transpiled(call), expand=expand and "basis_gates" not in call.options)

    target = _target_name(options, traits)
    title = f"{_size(circuit)} {target}, level {options['optimization_level']}"
    data = _data(title, metric, counts, "plain Qiskit", plain, findings)
    data["resources"] = _resources(result, goal)
    data["remarks"] += _remarks(findings, plain, expand)
    data["trials"] += trials.tried(trials.FOR_TRANSPILING, call, findings, measure, data, seconds)
    return Explanation(result, data)


def explain_optimize(circuit: QuantumCircuit, **options: Any) -> Explanation:
    """Return the same report about ``optimize``, given all its options, for the command."""
    call, cost = Call(circuit, options), options["cost"]
    gate_set = goal_named(cost).gate_set

    def optimized(call: Call) -> QuantumCircuit:
        return optimize(call.circuit, **call.options)

    def priced(circuit: QuantumCircuit) -> Counts:
        counts = counts_of(circuit)
        if not gate_set.is_lowered:
            with suppress(InputError):  # some gate has no price
                counts["cost"] = circuit_cost(circuit, cost)
        return counts

    result, findings, seconds = _observed(optimized, call)
    if gate_set.is_lowered:
        theirs = {
            "basis_gates": CX_BASIS if gate_set.has_rotations else CLIFFORD_T_BASIS,
            "qubits_initially_zero": False,
            "seed_transpiler": options["seed"],
        }
        name, plain = (
            "plain Qiskit",
            plain_result(
                PlainRun(circuit, theirs),
                findings.whole_gates,
                approximates=not gate_set.has_rotations,
            ),
        )
    else:  # Qiskit has nothing to offer for these costs
        name, plain = "as given", Plain("ok", priced(circuit))
    counts = priced(result)
    metric = "cost" if "cost" in counts else _metric(goal_named(cost), counts)
    title = f"{_size(circuit)} for the cost {cost}, effort {options['effort']}"
    data = _data(title, metric, counts, name, plain, findings)
    data["resources"] = _resources(result, goal_named(cost))
    data["trials"] += trials.tried(
        trials.FOR_THE_COMMAND, call, findings, lambda c: priced(optimized(c)), data, seconds
    )
    return Explanation(result, data)


def _observed(
    run: Callable[[Call], QuantumCircuit], call: Call
) -> tuple[QuantumCircuit, Findings, float]:
    """Return a call's result, its findings, and the seconds that it took."""
    heard, start = [Findings()], time.monotonic()

    def hear(findings: Findings) -> None:
        heard.append(findings)
        if findings.has("switched_off"):
            stall = sure_stall(PlainRun(call.circuit, {}, findings.config), findings.whole_gates)
            if stall is not None:
                raise InputError(
                    f"level 0 and effort 0 leave the circuit to Qiskit, which would stall: {stall}"
                )

    with listening(hear):
        result = run(call)
    return result, heard[-1], time.monotonic() - start


def _data(
    title: str, metric: str, counts: Counts, name: str, plain: Plain, findings: Findings
) -> dict[str, Any]:
    return {
        "title": title,
        "metric": metric,
        "counts": counts,
        "baseline": {"name": name, "status": plain.status, "counts": plain.counts},
        "remarks": [plain.remark] if plain.remark else [],
        "built": findings.built,
        "left_alone": findings.left_alone,
        "trials": [],
    }


def _resources(result: QuantumCircuit, goal: Goal) -> dict[str, int] | None:
    """They are of use where Toffoli or T gates are what counts."""
    with suppress(InputError):  # some gate has no definition
        return asdict(resources(result)) if goal.gate_set.counts_ands else None
    return None


def _qiskit_options(options: dict[str, Any]) -> dict[str, Any]:
    parameters = inspect.signature(generate_pass_manager).parameters.values()
    ours = {each.name for each in parameters if each.kind is each.KEYWORD_ONLY}
    ours.update(stage for stage in _STAGES if str(options.get(stage)).startswith("revopt"))
    return {name: value for name, value in options.items() if name not in ours}


def _metric(goal: Goal, counts: Counts) -> str:
    """Return the count that the user pays for."""
    if goal.counts_t_layers:
        return "t_depth"
    if goal.counts_layers:
        return "two_qubit_depth"
    if goal.gate_set is CLIFFORD_T and counts["t_gates"]:
        return "t_gates"
    return "wider_gates" if counts["wider_gates"] else "two_qubit_gates"


def _size(circuit: QuantumCircuit) -> str:
    return f"{circuit.num_qubits} qubit{'s' * (circuit.num_qubits != 1)}"


def _target_name(options: dict[str, Any], traits: TargetTraits) -> str:
    if options.get("backend") is not None:
        return f"on {options['backend'].name}"
    if traits.device_width is not None:
        return f"on a device of {traits.device_width}"
    if traits.basis.is_clifford_t:
        return "in Clifford+T"
    if gates := sorted(options.get("basis_gates") or ()):
        return f"in {', '.join(gates)}"
    return "on the target" if traits.basis.names else "in any gates"


def _remarks(findings: Findings, plain: Plain, expand: bool) -> list[str]:
    remarks = []
    if expand:
        remarks.append(
            "With no backend or basis_gates, wide gates stay whole. These counts are for both "
            "results after Qiskit has expanded them into cx and u."
        )
    oracles = FunctionOracle | PermutationOracle
    if plain.counts and any(isinstance(base_of(gate), oracles) for gate in findings.whole_gates):
        remarks.append("Plain Qiskit also calls on this package to build its oracle gates.")
    return remarks
