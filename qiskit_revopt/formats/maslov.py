"""Two formats with one layout: ``.v``, ``.i`` and ``.o``, then ``BEGIN`` ... ``END``.

``.tfc`` comes from Maslov's Reversible Logic Synthesis Benchmarks Page, and ``.qc`` is the
form that Clifford+T optimisers read (Amy, Maslov and Mosca, 2014).
"""

from collections.abc import Callable
from dataclasses import replace

from ..core.errors import InputError
from ..core.gates import PHASE, S_ANGLE, SWAP, T_ANGLE, TURN, Z_ANGLE, Gate, H, X
from ..core.network import Network
from .lines import Lines, first_repeated, look_up, numbered, safe_label
from .statements import Body, Call, Operands, check_operand_count, statement_rows
from .text import Rows, quoted

_NEGATED = "{}'"
_KEYWORDS = (".v", ".i", ".o", ".c", ".ol")
_QC_ANGLES = {
    **dict.fromkeys(["z", "zd"], Z_ANGLE),
    **dict.fromkeys(["p", "s"], S_ANGLE),
    **dict.fromkeys(["p*", "s*"], TURN - S_ANGLE),
    "t": T_ANGLE,
    "t*": TURN - T_ANGLE,
}
_Statement = Callable[[Operands, str, list[str]], Gate | Call]


def read_tfc(text: str) -> tuple[Network, Lines]:
    return _read(text, Operands.statement, unlisted_inputs=None)


def read_qc(text: str) -> tuple[Network, Lines]:
    return _read(text, _qc_statement, unlisted_inputs=0)


def _qc_statement(operands: Operands, gate: str, names: list[str]) -> Gate | Call:
    name = gate.lower()
    if name in ("x", "not", "cnot", "tof"):
        return Gate(X, *operands.split(gate, names, 1))
    if name == "swap":
        return Gate(SWAP, *operands.split(gate, names, 2))
    if name == "h":
        check_operand_count(gate, 1, names)
        return Gate(H, *operands.split(gate, names, 1))
    if name in _QC_ANGLES:
        # Elsewhere "T a b" is a CNOT and "P a b c" a Peres gate: do not guess.
        check_operand_count(gate, None if name[0] == "z" else 1, names)
        return Gate(PHASE, *operands.split(gate, names, 0), _QC_ANGLES[name])
    return operands.statement(gate, names)


def _items(row: str) -> list[str]:
    return row.partition("#")[0].replace(",", " ").split()


def _read(text: str, statement: _Statement, unlisted_inputs: int | None) -> tuple[Network, Lines]:
    rows = Rows(text)
    with rows.located():
        lines = _header(rows, unlisted_inputs)
        body, operands = Body(len(lines)), Operands(numbered(lines.names), _NEGATED)
        for row in rows:
            if body.repeat(row) or not (parts := _items(row)):
                continue
            if parts[0].lower() == "end":
                break
            body.append(row, statement(operands, parts[0], parts[1:]))
        else:
            raise InputError("the file has no END; it is cut off")
        rows.check_finished("END")
    return body.network, lines


def _header(rows: Rows, unlisted_inputs: int | None) -> Lines:
    found: dict[str, tuple[int, list[str]]] = {}
    for row in rows:
        if not (parts := _items(row)):
            continue
        keyword = parts[0].lower()
        if keyword == "begin":
            if len(parts) > 1:
                raise InputError("subcircuits (BEGIN with a name) are not supported")
            break
        if keyword not in _KEYWORDS:
            raise InputError(f"expected a header keyword or BEGIN, not {quoted(parts[0])}")
        if keyword in found:
            raise InputError(f"{keyword} appears twice")
        found[keyword] = rows.number, parts[1:]
    else:
        raise InputError("the file has no BEGIN; it is empty or cut off")
    if ".v" not in found:
        raise InputError(".v must come before BEGIN")
    begin = rows.number

    def values(keyword: str) -> list[str] | None:
        """Return a keyword's values, and make errors point at its row."""
        rows.number, listed = found.get(keyword, (begin, None))
        return listed

    index = numbered(values(".v") or [])
    inputs = _listed(values(".i"), index)
    constants = _constants(values(".c"), inputs, len(index), unlisted_inputs)
    outputs = _listed(values(".o"), index)
    labels = values(".ol") or [""] * len(outputs)
    if len(labels) != len(outputs):
        raise InputError(f".ol has {len(labels)} labels for {len(outputs)} outputs")
    rows.number = begin
    label_of = dict(zip(outputs, labels, strict=True))
    return replace(
        Lines.named(list(index)),
        outputs=tuple(label_of.get(line, "") for line in index.values()),
        constants=constants,
        garbage=tuple(line not in label_of for line in index.values()),
        buses={
            kind: {"order": listed}
            for kind, listed in (("inputbus", inputs), ("outputbus", outputs))
            if listed != sorted(listed)
        },
    )


def _listed(names: list[str] | None, index: dict[str, int]) -> list[int]:
    if names is None:
        return list(index.values())
    if len(set(names)) < len(names):
        raise InputError(f"line {quoted(first_repeated(names))} is listed twice")
    return look_up(names, index)


def _constants(
    values: list[str] | None, inputs: list[int], width: int, default: int | None
) -> tuple[int | None, ...]:
    unlisted = sorted(set(range(width)).difference(inputs))
    value_of = dict.fromkeys(unlisted, default)
    if values is not None:
        if wrong := [value for value in values if value not in ("0", "1")]:
            raise InputError(f".c takes the values 0 and 1, not {quoted(wrong[0])}")
        if len(values) != len(unlisted):
            raise InputError(f".c has {len(values)} values, but .i omits {len(unlisted)} lines")
        value_of = dict(zip(unlisted, map(int, values), strict=True))
    return tuple(map(value_of.get, range(width)))


def write_tfc(network: Network, lines: Lines) -> str:
    """Return the text of a file. The format has no Peres gate, so that becomes two gates."""
    names = lines.safe_names()
    inputs = _ordered(lines, "inputbus", [value is None for value in lines.constants])
    outputs = _ordered(lines, "outputbus", [not garbage for garbage in lines.garbage])
    header = {".v": names, ".i": [names[i] for i in inputs], ".o": [names[i] for i in outputs]}
    labels = lines.output_labels()
    if any(labels[line] != names[line] for line in outputs):
        header[".ol"] = [safe_label(labels[line], '#, "') for line in outputs]
    if len(inputs) < len(names):
        header[".c"] = [str(value) for value in lines.constants if value is not None]
    rows = [f"{keyword} {','.join(values)}".rstrip() for keyword, values in header.items()]
    gates = statement_rows(network, names, _NEGATED, ",".join)
    return "\n".join([*rows, "BEGIN", *gates, "END", ""])


def _ordered(lines: Lines, kind: str, is_listed: list[bool]) -> list[int]:
    """Return the listed lines, those that are in buses first and in the buses' order."""
    in_buses = [line for bus in lines.buses.get(kind, {}).values() for line in bus]
    return [line for line in dict.fromkeys([*in_buses, *range(len(lines))]) if is_listed[line]]
