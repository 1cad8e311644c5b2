"""A report's plain data as text of 80 columns, and as HTML."""

import io
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any, NamedTuple

from ...formats.text import printable

_WIDTH = 80
_MAX_ROWS, _MAX_NAME = 12, 48
_FIGURES = {
    "cost": "cost",
    "wider_gates": "gates on 3+ qubits",
    "t_gates": "T gates",
    "t_depth": "T-depth",
    "two_qubit_gates": "two-qubit gates",
    "gates": "all gates",
    "two_qubit_depth": "two-qubit depth",
    "depth": "depth",
    "qubits": "qubits used",
}
_RESOURCES = {
    "qubits": "qubits",
    "toffoli": "Toffoli",
    "t": "T",
    "t_depth": "T-depth",
    "cx": "CX",
    "two_qubit_depth": "two-qubit depth",
    "measurements": "measurements",
}
_CAVEATS = {
    "rotations": "not Clifford+T: their T gates come on top",
    "helper_qubits": "a wide gate needs them; they come on top",
}
_T_FIGURES = "t_gates", "t_depth"


class _Section(NamedTuple):
    """A table under a title or a header, and sentences after it."""

    title: str
    rows: Sequence[Sequence[str]]
    remarks: Sequence[str] = ()
    header: Sequence[str] = ()


def subject(row: dict[str, Any]) -> str:
    """Return a finding's gate, as in ``3 x Multiplier (12 qubits)``."""
    name = printable(row["name"])
    name = name if len(name) <= _MAX_NAME else f"{name[: _MAX_NAME - 3]}..."
    repeats = f"{row['count']:,} x " * (row["count"] > 1)
    width = row["qubits"] and f" ({row['qubits']} qubit{'s' * (row['qubits'] > 1)})"
    return f"{repeats}{name}{width or ''}"


def resource_rows(figures: dict[str, int]) -> list[tuple[str, str]]:
    """Return the label and the text of each figure of ``resources``."""
    digits = len(f"{max(figures.values()):,}")
    rows = [(label, f"{figures[key]:{digits},}") for key, label in _RESOURCES.items()]
    for key, remark in _CAVEATS.items():
        if figures[key]:
            rows.append((key.replace("_", " "), f"{figures[key]:{digits},}  ({remark})"))
    return rows


def as_text(data: dict[str, Any]) -> str:
    from rich.console import Console
    from rich.padding import Padding
    from rich.table import Table
    from rich.text import Text

    stream = io.StringIO()
    console = Console(
        file=stream, width=_WIDTH, height=25, color_system=None, force_jupyter=False,
        force_terminal=False, legacy_windows=False,
    )  # fmt: skip
    for title, rows, remarks, header in _sections(data):
        console.print(Text(title))  # never markup
        table = Table(box=None, show_header=bool(header), padding=(0, 0, 0, 2))
        for column in range(len(rows[0]) if rows else 0):
            is_figure = bool(header and column)
            table.add_column(
                Text(header[column] if header else ""),
                justify="right" if is_figure else "left",
                overflow="fold",
            )
        for row in rows:
            table.add_row(*map(Text, row))
        for part in [table] * bool(rows) + [Padding(Text(each), (0, 0, 0, 2)) for each in remarks]:
            console.print(part)
        console.print()
    return "\n".join(row.rstrip() for row in stream.getvalue().splitlines()).strip("\n")


def as_html(data: dict[str, Any]) -> str:
    def cells(tag: str, row: Sequence[str], has_figures: bool) -> str:
        sides = ["right" if has_figures and column else "left" for column in range(len(row))]
        inner = (
            f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
            for side, cell in zip(sides, row, strict=True)
        )
        return f"<tr>{''.join(inner)}</tr>"

    parts = []
    for title, rows, remarks, header in _sections(data):
        parts.append(f"<p><strong>{escape(title)}</strong></p>")
        if rows:
            head = [cells("th", header, True)] * bool(header)
            parts += ["<table>", *head, *(cells("td", r, bool(header)) for r in rows), "</table>"]
        parts += (f"<p>{escape(remark)}</p>" for remark in remarks)
    # Without the classes, a notebook reads $ in a name as the start of a formula.
    return "\n".join(['<div class="tex2jax_ignore mathjax_ignore">', *parts, "</div>"])


def _sections(data: dict[str, Any]) -> Iterator[_Section]:
    yield _comparison(data)
    if figures := data.get("resources"):
        yield _Section("Resources", resource_rows(figures))
    if built := data["built"]:
        yield _listing("Built", [(subject(row), ", ".join(row["methods"])) for row in built])
    if left := data["left_alone"]:
        yield _listing("Left alone", [(subject(row), row["reason"]) for row in left])
    if data["trials"]:
        yield _gains(data)


def _comparison(data: dict[str, Any]) -> _Section:
    ours, baseline = data["counts"], data["baseline"]
    theirs = baseline["counts"] or {}
    rows = []
    for key in sorted(_FIGURES, key=lambda key: key != data["metric"]):
        is_shown = key not in _T_FIGURES or data["metric"] in _T_FIGURES
        if is_shown and key in ours and (ours[key] or theirs.get(key) or key == data["metric"]):
            before = f"{theirs[key]:,}" if key in theirs else "-"
            rows.append(
                (_FIGURES[key], before, f"{ours[key]:,}", _change(theirs.get(key), ours[key]))
            )
    header = "", baseline["name"], "revopt", "change" * bool(theirs)
    return _Section(printable(data["title"]), rows, data["remarks"], header)


def _listing(title: str, rows: list[tuple[str, str]]) -> _Section:
    if len(rows) <= _MAX_ROWS:
        return _Section(title, rows)
    # The last row is about the circuit as a whole.
    more = f"and {len(rows) - _MAX_ROWS} more", ""
    return _Section(title, [*rows[: _MAX_ROWS - 1], more, rows[-1]])


def _gains(data: dict[str, Any]) -> _Section:
    metric = data["metric"]
    now = data["counts"][metric]
    figures = {row["change"]: row["counts"][metric] for row in data["trials"] if row["counts"]}
    rows = [
        (change, f"{figure:,}", _change(now, figure))
        for change, figure in sorted(figures.items(), key=lambda item: item[1])
        if figure < now
    ]
    others = {
        "No gain from": [change for change, figure in figures.items() if figure >= now],
        "No time to try": [row["change"] for row in data["trials"] if not row["counts"]],
    }
    remarks = [f"{lead}: {'; '.join(changes)}." for lead, changes in others.items() if changes]
    return _Section("Other options, measured", rows, remarks, ("", _FIGURES[metric], "change"))


def _change(before: int | None, after: int) -> str:
    if not before or before == after:
        return ""
    percent = 100 * (after - before) / before
    is_rounded_away = abs(percent) < 1 or (after and percent < -99)
    return f"{max(percent, -99.9):+.1f}%" if is_rounded_away else f"{percent:+.0f}%"
