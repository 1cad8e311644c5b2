"""Rows of results, their summary, and both as text."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import geometric_mean, median
from typing import Any

from .targets import BASELINE_LEVEL, Measurement

OURS = "revopt"
BASELINE = f"qiskit-{BASELINE_LEVEL}"
FIGURES = ("two_qubit", "t", "depth", "seconds")
_SHORTEST_TIME = 1e-4
_SLOW_SECONDS = 1


@dataclass
class Row:
    """Everything measured on one circuit. ``status`` and ``method`` are those of our check."""

    name: str
    qubits: int
    gates: int
    tools: dict[str, Measurement] = field(default_factory=dict)
    published: int | None = None
    status: str = "unchecked"
    method: str = ""
    check_seconds: float = 0.0
    qcec: str | None = None

    @property
    def is_wrong(self) -> bool:
        """Whether we failed, or a checker refuted our result."""
        refuted = self.status == "different" or self.qcec == "not_equivalent"
        return refuted or self.tools[OURS].failure is not None

    def figure(self, tool: str, name: str) -> float | None:
        """Return one figure of one tool, unless it failed. A wrong result has none."""
        if self.tools[tool].failure is not None or (tool == OURS and self.is_wrong):
            return None
        return float(getattr(self.tools[tool], name))


def ratio(pairs: Iterable[tuple[float | None, float | None]], floor: float = 1) -> dict[str, Any]:
    """Return the geometric mean and median of the ratios, a zero counting as ``floor``.

    Pairs with a missing figure, or with two zeros, are left out.
    """
    ratios = [
        max(top, floor) / max(bottom, floor)
        for top, bottom in pairs
        if top is not None and bottom is not None and (top or bottom)
    ]
    if not ratios:
        return {"mean": None, "median": None, "circuits": 0}
    return {"mean": geometric_mean(ratios), "median": median(ratios), "circuits": len(ratios)}


def summarise(rows: Sequence[Row], metric: str, same_level: str) -> dict[str, Any]:
    """Return the ratios, the tally of checks and the circuits that need a look."""

    def compare(tool: str, other: str, name: str) -> dict[str, Any]:
        pairs = ((row.figure(tool, name), row.figure(other, name)) for row in rows)
        return ratio(pairs, _SHORTEST_TIME if name == "seconds" else 1)

    tools = list(rows[0].tools)
    pairs = [(OURS, tool) for tool in tools if tool != OURS]
    pairs += [(tool, BASELINE) for tool in tools if tool not in (OURS, BASELINE)]
    return {
        "ratios": {
            f"{tool} / {other}": {name: compare(tool, other, name) for name in FIGURES}
            for tool, other in pairs
        },
        "published": {
            tool: ratio((row.figure(tool, metric), row.published) for row in rows) for tool in tools
        },
        "time_where_slow": ratio(
            (
                (row.figure(OURS, "seconds"), seconds)
                for row in rows
                if (seconds := row.figure(BASELINE, "seconds") or 0) > _SLOW_SECONDS
            ),
            _SHORTEST_TIME,
        ),
        "proofs": sum(row.status == "equivalent" for row in rows),
        "checks": dict(Counter(f"{row.status} {row.method}".strip() for row in rows)),
        "qcec": dict(Counter(row.qcec for row in rows if row.qcec)),
        "wrong": [row.name for row in rows if row.is_wrong],
        "worse": [
            row.name
            for row in rows
            if (theirs := row.figure(same_level, metric)) is not None
            and (row.figure(OURS, metric) or 0) > theirs
        ],
        "failures": [
            f"{tool} on {row.name}: {measurement.failure}"
            for row in rows
            for tool, measurement in row.tools.items()
            if measurement.failure
        ],
    }


def heading(tools: Sequence[str]) -> str:
    """Return the two lines above the rows."""
    names = "".join(f" |{tool:^31}" for tool in tools)
    columns = f" |{'2q':>8}{'T':>8}{'depth':>8}{'CPU s':>7}" * len(tools)
    return f"{'':29}{names} |\n{'circuit':22}{'qubits':>7}{columns} | check"


def row_text(row: Row) -> str:
    cells = "".join(
        f" |{m.failure[:30]:>31}"
        if m.failure
        else f" |{m.two_qubit:8}{m.t or '-':>8}{m.depth:8}{m.seconds:7.2f}"
        for m in row.tools.values()
    )
    notes = [f"{row.status} ({row.method}, {row.check_seconds:.1f} s)" if row.method else "-"]
    if row.qcec:
        notes.append(f"QCEC: {row.qcec}")
    if row.published is not None:
        notes.append(f"published: {row.published}")
    return f"{row.name:22}{row.qubits:7}{cells} | {'; '.join(notes)}"


def summary_text(summary: dict[str, Any], count: int, same_level: str) -> str:
    def mean(figure: dict[str, Any]) -> str:
        return "-" if figure["mean"] is None else f"{figure['mean']:.3f}"

    titles = "".join(f"{title:>9}" for title in ("2q", "T", "depth", "time", "circuits"))
    lines = ["", f"{'geometric mean':24}{titles}"]
    for name, figures in summary["ratios"].items():
        means = "".join(f"{mean(figure):>9}" for figure in figures.values())
        lines.append(f"{name:24}{means}{figures['seconds']['circuits']:9}")
    lines += [
        f"{tool} / published: {mean(figure)} over {figure['circuits']} circuits"
        for tool, figure in summary["published"].items()
        if figure["circuits"]
    ]
    if median_time := summary["ratios"][f"{OURS} / {BASELINE}"]["seconds"]["median"]:
        lines.append(f"time, {OURS} / {BASELINE}: median {median_time:.2f}")
    if (slow := summary["time_where_slow"])["circuits"]:
        where = f"{slow['circuits']} circuits where {BASELINE} needs over {_SLOW_SECONDS} s"
        lines.append(f"time on the {where}: {mean(slow)}")
    lines += ["", f"proved equivalent: {summary['proofs']} of {count}"]
    lines += [f"{number:5} {kind}" for kind, number in sorted(summary["checks"].items())]
    lines += [f"{number:5} QCEC: {kind}" for kind, number in sorted(summary["qcec"].items())]
    lines.append(f"wrong or failed: {', '.join(summary['wrong']) or 'none'}")
    lines.append(f"worse than {same_level}: {', '.join(summary['worse']) or 'none'}")
    return "\n".join([*lines, *summary["failures"]])
