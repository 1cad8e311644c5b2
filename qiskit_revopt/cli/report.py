"""Reports, one for each file: as a table for people, as JSON for scripts, and as an exit code."""

import json
import sys
from collections.abc import Sequence
from typing import Any

from ..formats.text import printable
from ..transpiler.report.rendering import as_text

Report = dict[str, Any]

JSON_VERSION = 1
# The worst status comes first.
_EXIT_CODES = {"different": 1, "error": 2, "unknown": 3}
_COLUMNS = {
    "optimize": ("input", "lines", "cost", "before", "after", "saved", "check", "output"),
    "synthesize": ("input", "lines", "gates", "cost", "after", "minimal", "check", "output"),
    "convert": ("input", "lines", "gates", "check", "output"),
    "verify": ("input", "candidate", "status", "method"),
    "stats": (
        "input", "lines", "inputs", "outputs", "reversible", "constants", "garbage", "gates",
        "quantum", "transistor", "toffoli", "t", "t_depth", "cx", "two_qubit_depth", "measurements",
        "rotations",
    ),
}  # fmt: skip
_WORDS = ("input", "candidate", "output", "cost", "check", "status", "method", "reversible")
_CHECKS = {"equivalent": "proved", "unknown": "not proved", "different": "FAILED"}


def failure(message: str) -> Report:
    return {"status": "error", "error": message}


def exit_code(reports: Sequence[Report]) -> int:
    statuses = {report["status"] for report in reports}
    return next((code for status, code in _EXIT_CODES.items() if status in statuses), 0)


def print_json(command: str, reports: Sequence[Report], **more: Any) -> None:
    print(json.dumps({"version": JSON_VERSION, "command": command, "files": reports, **more}))


def print_table(command: str, reports: Sequence[Report]) -> None:
    done = [report for report in reports if report["status"] != "error"]
    if done:
        _print_rows(_COLUMNS[command], [_cells(report) for report in done + _totals(done)])
    for report in done:
        if "counterexample" in report:
            print(printable(f"{report['input']}: {_counterexample(report['counterexample'])}"))
        if "explanation" in report:
            title = f"{report['input']}: {report['explanation']['title']}"
            print(f"\n{as_text({**report['explanation'], 'title': title})}")
    sys.stdout.flush()
    remarks = (remark for report in reports for remark in report.get("warnings", ()))
    messages = [f"warning: {remark}" for remark in dict.fromkeys(remarks)]
    messages += [report["error"] for report in reports if "error" in report]
    if command not in ("verify", "stats"):
        messages += _remarks(done)
    for message in messages:
        print(f"revopt: {printable(message)}", file=sys.stderr)


def _totals(reports: Sequence[Report]) -> list[Report]:
    is_priced = all("before" in report for report in reports)
    if len(reports) < 2 or not is_priced or len({report["cost"] for report in reports}) > 1:
        return []
    sums = {key: sum(report[key] for report in reports) for key in ("before", "after")}
    return [{"input": "total", **sums}]


def _cells(report: Report) -> dict[str, str]:
    cells = {key: printable(value) for key, value in report.items() if value is not None}
    for rare in "measurements", "rotations":
        if report.get(rare) == 0:
            del cells[rare]
    if "reversible" in report:
        cells["reversible"] = "yes" if report["reversible"] else "no"
    if "minimal" in report:
        cells["minimal"] = "yes" if report["minimal"] else f"at least {report['gates_at_least']}"
    if report.get("helper_lines"):
        cells["lines"] = f"{report['lines'] - report['helper_lines']}+{report['helper_lines']}"
    if report.get("before"):
        cells["saved"] = f"{1 - report['after'] / report['before']:.0%}"
    cells["check"] = _CHECKS.get(report.get("status", ""), "")
    return cells


def _print_rows(columns: Sequence[str], rows: list[dict[str, str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    columns = [column for column in columns if any(column in row for row in rows)]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in columns:
        table.add_column(column, justify="left" if column in _WORDS else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(row.get(column, "")) for column in columns))  # never markup
    # A pipe has no width, so keep each file on one row.
    Console(width=None if sys.stdout.isatty() else 10_000, force_jupyter=False).print(table)


def _counterexample(example: dict[str, Any]) -> str:
    def spelled(bits: str) -> str:
        return " ".join(f"{name}={bit}" for name, bit in zip(example["lines"], bits, strict=False))

    text = f"counterexample {spelled(example['input'])}"
    if other := example.get("superposed_with"):
        text += f", plus {other['factor']} times {spelled(other['input'])}"
    if "expected" not in example:
        return f"{text}: the output states differ"
    return f"{text}: expected the outputs {example['expected']}, found {example['found']}"


def _remarks(reports: Sequence[Report]) -> list[str]:
    remarks = [
        f"{report['input']}: the check ran out of budget, so the result is not proved"
        for report in reports
        if report["status"] == "unknown" and "error" not in report
    ]
    if resumed := sum("resumed" in report for report in reports):
        remarks.append(f"kept {resumed} result(s) of an earlier run; --force does them again")
    if reports and not any("output" in report or "error" in report for report in reports):
        remarks.append("nothing was written; name a file or a folder with -o")
    return remarks
