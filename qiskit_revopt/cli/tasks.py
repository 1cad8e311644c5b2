"""What each command does to one file. This runs in a worker, on bytes, and returns bytes."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from qiskit import QuantumCircuit

from ..api.costs import circuit_cost
from ..api.files import parse_circuit, parse_table, serialise
from ..core.costs import GATES, QUANTUM, TRANSISTOR
from ..core.errors import InputError, ProofError, RevoptError
from ..core.gates import VDG
from ..core.gf2.netlist import Netlist
from ..formats.extensions import NETLISTS, TABLES
from ..formats.remarks import collected_remarks
from ..formats.table_file import TableFile
from ..formats.text import naming, printable
from ..transpiler.convert import metadata
from ..transpiler.convert.collect import collect
from .checks import check_circuit
from .jobs import Job
from .report import Report, failure
from .table_checks import check_table


class Task(NamedTuple):
    number: int
    job: Job
    contents: list[bytes]


class Outcome(NamedTuple):
    """A report, and the bytes to write if there is a result that passed its check."""

    report: Report
    data: bytes | None = None


def perform(task: Task, executor: Executor | None = None) -> Outcome:
    """Do a task. Whatever goes wrong becomes its report, so that the other files go on."""
    with collected_remarks() as remarks:
        report, data = _attempted(task, executor)
    return Outcome({**report, "warnings": remarks} if remarks else report, data)


def _attempted(task: Task, executor: Executor | None) -> Outcome:
    job, source = task.job, task.job.inputs[0]
    if job.command == "optimize":
        job = replace(job, settings={**job.settings, "executor": executor})
    try:
        if job.command == "verify":
            return _verify(job, *task.contents)
        with naming(source):
            return _COMMANDS[job.command](job, _parsed(task.contents[0], source, job.command))
    except ProofError as error:
        status = "different" if error.is_refuted else "unknown"
        return Outcome({"status": status, "error": printable(f"{source}: {error}")})
    except RevoptError as error:
        return Outcome(failure(str(error)))
    except MemoryError:
        return Outcome(failure(f"{printable(source)}: out of memory"))
    except Exception as error:
        cause = f"a bug in revopt, not in your file: {type(error).__name__}: {error}"
        return Outcome(failure(printable(f"{source}: {cause}")))


def _parsed(data: bytes, path: Path, command: str) -> QuantumCircuit | TableFile | Netlist:
    if path.suffix.lower() in NETLISTS and command in ("synthesize", "verify"):
        from ..formats.netlists import parse_netlist

        return parse_netlist(data, path)
    is_table = path.suffix.lower() in TABLES and command in ("stats", "verify")
    return (parse_table if is_table or command == "synthesize" else parse_circuit)(data, path)


def _checked(
    job: Job, result: QuantumCircuit, check: Callable[[QuantumCircuit], Report]
) -> Outcome:
    """Check the very bytes that would be written, by reading them back."""
    path = Path(f"result{job.extension}")
    data = serialise(result, path)
    helpers = len(metadata.qubits_of(result, "helper_lines"))
    report = {"lines": result.num_qubits, "helper_lines": helpers, "gates": len(result)}
    report |= check(parse_circuit(data, path))
    if report["status"] == "unknown" and job.settings.get("verify"):
        cause = f"the result could not be proved ({report['method']}), and was not written"
        return Outcome({**report, "error": f"{printable(job.inputs[0])}: {cause}"})
    if report["status"] != "different":
        return Outcome(report, data)
    cause = "the result failed its check and was not written; this is a bug in revopt"
    return Outcome({**report, "error": f"{printable(job.inputs[0])}: {cause}"})


def _against_proved(proved: QuantumCircuit, back: QuantumCircuit) -> Report:
    """The steps to ``proved`` hold, so only the way to the file and back is left."""
    report = check_circuit(proved, back, ["output_permutation"])
    return {**report, "method": "steps"} if report["status"] == "equivalent" else report


def _optimize(job: Job, circuit: QuantumCircuit) -> Outcome:
    from ..api.optimization import optimize  # the other commands start faster without it

    cost, allow, clean = (job.settings[name] for name in ("cost", "allow", "clean_qubits"))
    settings, explained = dict(job.settings), {}
    if settings.pop("explain", False):
        from ..api.explanation import explain_optimize

        explanation = explain_optimize(circuit, **settings)
        result, explained = explanation.circuit, {"explanation": explanation.to_dict()}
    else:
        result = optimize(circuit, **settings)
    check = partial(check_circuit, circuit, allow=allow, clean=clean)
    report, data = _checked(
        job, result, partial(_against_proved, result) if settings.get("verify") else check
    )
    with suppress(InputError):  # some gate has no price
        before, after = (circuit_cost(each, cost) for each in (circuit, result))
        report |= {"before": before, "after": after}
    return Outcome({**report, "cost": cost, **explained}, data)


def _convert(job: Job, circuit: QuantumCircuit) -> Outcome:
    return _checked(job, circuit, lambda back: check_circuit(circuit, back, ["output_permutation"]))


def _synthesize_oracle(job: Job, netlist: Netlist) -> Outcome:
    from .netlist_circuits import check_oracle, oracle_for

    (result, built), cost = oracle_for(netlist, job.settings), job.settings["cost"]
    check = partial(check_oracle, netlist, settings=job.settings)
    report, data = _checked(
        job, result, partial(_against_proved, built) if job.settings.get("verify") else check
    )
    return Outcome({**report, "cost": cost, "after": circuit_cost(result, cost)}, data)


def _refuse_oracle_options(job: Job) -> None:
    if job.settings.keys() & {"phase", "num_outputs"}:
        raise InputError("--phase and --num-outputs are only for netlists")


def _synthesize(job: Job, file: TableFile | Netlist) -> Outcome:
    from .table_circuits import circuit_for  # the other commands start faster without it

    if isinstance(file, Netlist):
        return _synthesize_oracle(job, file)
    _refuse_oracle_options(job)
    cost, allow = job.settings["cost"], job.settings["allow"]
    table = file.table_under(allow)
    result, width = circuit_for(table, {k: v for k, v in job.settings.items() if k != "verify"})
    lines = file.circuit_lines(width)
    helpers = result.num_qubits - len(lines)
    lines = lines.extended(helpers, constant=0, garbage="dirty_helpers" in allow)
    metadata.set_lines(result, lines.with_outputs_on(metadata.output_permutation_of(result)))
    metadata.update(result, helper_lines=list(range(width, result.num_qubits)))
    report, data = _checked(job, result, lambda back: check_table(table, back, allow))
    proved = metadata.entry_of(result)
    report |= {key: proved[key] for key in ("minimal", "gates_at_least") if key in proved}
    return Outcome({**report, "cost": cost, "after": circuit_cost(result, cost)}, data)


def _stats(job: Job, content: QuantumCircuit | TableFile) -> Outcome:
    from ..api.resources import resources  # the other commands start faster without it

    report: Report = {"status": "ok"}
    if isinstance(content, TableFile):
        table = content.table
        report |= {"inputs": table.num_inputs, "outputs": table.num_outputs}
        return Outcome({**report, "reversible": table.is_reversible})
    lines = metadata.lines_of(content)
    report |= {
        "lines": len(lines),
        "constants": len(lines) - lines.constants.count(None),
        "garbage": lines.garbage.count(True),
        "gates": content.size(),
    }
    network = collect(content)
    if (network.kinds <= VDG).all():  # other gates have no price in these models
        report |= {model.name: model.of(network) for model in (GATES, QUANTUM, TRANSISTOR)}
    with suppress(InputError):  # some gate has no definition
        report |= asdict(resources(content))
    return Outcome({**report, "operations": dict(content.count_ops())})


def _verify(job: Job, first: bytes, second: bytes) -> Outcome:
    allow, clean = job.settings["allow"], job.settings["clean_qubits"]
    with naming(job.inputs[1]):
        candidate = parse_circuit(second, job.inputs[1])
    with naming(job.inputs[0]):
        reference = _parsed(first, job.inputs[0], job.command)
        if isinstance(reference, Netlist):
            from .netlist_circuits import check_oracle

            return Outcome(check_oracle(reference, candidate, job.settings))
        _refuse_oracle_options(job)
        if isinstance(reference, TableFile):
            return Outcome(check_table(reference.table_under(allow), candidate, allow))
        return Outcome(check_circuit(reference, candidate, allow, clean))


_COMMANDS: dict[str, Callable[[Job, Any], Outcome]] = {
    "optimize": _optimize,
    "convert": _convert,
    "synthesize": _synthesize,
    "stats": _stats,
}
