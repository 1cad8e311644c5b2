"""The Berkeley Logic Interchange Format: covers and ``.subckt``, in one or more models."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...core.errors import InputError
from ...core.gf2.graph import Graph
from ...core.gf2.netlist import Netlist
from ..lines import MAX_LINES
from ..text import Rows, quoted
from .hierarchy import flattened
from .modules import (
    MAX_GATES,
    MAX_NODES,
    NO_LATCHES,
    Instance,
    Module,
    Signal,
    all_of,
    any_of,
    check_size,
    parity,
)

_ANNOTATIONS = (
    ".attr", ".param", ".cname", ".area", ".delay", ".wire", ".input_", ".output_", ".default_",
    ".max_input_load", ".and_gate_delay", ".clock", ".cycle",
)  # fmt: skip


@dataclass
class _Cover:
    """The cubes on which a gate has ``value``."""

    width: int
    cubes: list[str] = field(default_factory=list)
    value: str = "1"

    def add(self, row: list[str]) -> None:
        text = "".join(row)
        cube, value = text[:-1], text[-1]
        if len(cube) != self.width or cube.strip("01-") or value not in "01":
            found = quoted(" ".join(row))
            raise InputError(f"expected {self.width} of 0, 1 and -, then 0 or 1, not {found}")
        if self.cubes and value != self.value:
            raise InputError("a cover lists either its ones or its zeros, not both")
        self.cubes.append(cube)
        self.value = value

    def __call__(self, graph: Graph, literals: list[int]) -> int:
        if self._is_parity():
            return parity(graph, literals) ^ (self.cubes[0].count("1") + int(self.value)) & 1
        products = (
            all_of(graph, (x ^ (c == "0") for x, c in zip(literals, cube, strict=True) if c != "-"))
            for cube in self.cubes
        )
        return any_of(graph, products) ^ (self.value == "0")

    def _is_parity(self) -> bool:
        return (
            2 * len(set(self.cubes)) == 1 << self.width
            and not any("-" in cube for cube in self.cubes)
            and len({cube.count("1") & 1 for cube in self.cubes}) == 1
        )


def read_blif(text: str) -> Netlist:
    """The first model is the netlist, and the others serve its ``.subckt`` lines."""
    rows, models = Rows(text), dict[str, Module]()
    model, cover = None, None
    is_skipping, size = False, 0
    with rows.located():
        for row in _statements(rows):
            keyword, values = row[0].lower(), row[1:]
            size += 1 if keyword.startswith(".") else max(len(row[0]) - row[0].count("-") - 1, 0)
            check_size(size, MAX_NODES, "ANDs and XORs")
            if keyword == ".model" or (not models and keyword.startswith(".")):
                name = values[0] if values and keyword == ".model" else ""
                if name in models:
                    raise InputError(f"model {quoted(name)} is defined twice")
                model = models[name] = Module(rows.number)
                is_skipping = False
            if model is None:
                raise InputError(f"expected .model, not {quoted(row[0])}")
            if keyword in (".end", ".exdc"):
                # Any function that meets the don't-cares will do, the model's own included.
                model, is_skipping = (None if keyword == ".end" else model), True
            elif is_skipping:
                continue
            elif keyword.startswith("."):
                cover = _declare(model, keyword, values, rows.number)
            elif cover is None:
                raise InputError(f"{quoted(row[0])} follows no .names")
            else:
                cover.add(row)
        if not models:
            raise InputError("the file has no .model")
        if model is not None:
            rows.remark("the file has no .end, and may be cut short")
    return flattened(models, next(iter(models))).netlist()


def _statements(rows: Rows) -> Iterator[list[str]]:
    statement: list[str] = []
    for row in rows:
        row = row.partition("#")[0].rstrip()
        statement += row.removesuffix("\\").split()
        if statement and not row.endswith("\\"):
            yield statement
            statement = []
    if statement:
        yield statement


def _declare(model: Module, keyword: str, values: list[str], line: int) -> _Cover | None:
    """Add a statement to the model, and return the cover that the next rows fill, if any."""
    if keyword == ".names" and values:
        cover = _Cover(len(values) - 1)
        model.define(values[-1], line, cover, values[:-1])
        return cover
    if keyword in (".inputs", ".outputs"):
        ports = model.inputs if keyword == ".inputs" else model.outputs
        check_size(len(ports) + len(values), MAX_LINES, keyword[1:])
        for name in values:
            if name in ports:
                raise InputError(f"{quoted(name)} is listed twice")
            ports[name] = [name]
        if keyword == ".outputs":
            model.line = line
    elif keyword in (".conn", ".barbuf") and len(values) == 2:
        model.define(values[1], line, parity, values[:1])
    elif keyword in (".subckt", ".gate") and values:
        model.instances.append(Instance(line, values[0], _pins(values[1:])))
        check_size(len(model.instances), MAX_GATES, "gates")
    elif keyword in (".latch", ".mlatch", ".start_kiss"):
        raise InputError(f"{keyword} declares a latch; {NO_LATCHES}")
    elif keyword == ".blackbox":
        raise InputError("a .blackbox does not say what it computes")
    elif keyword != ".model" and not keyword.startswith(_ANNOTATIONS):
        raise InputError(f"cannot read {quoted(' '.join([keyword, *values]))}")
    return None


def _pins(pairs: list[str]) -> dict[str | int, Sequence[Signal]]:
    pins: dict[str | int, Sequence[Signal]] = {}
    for pair in pairs:
        port, equals, signal = pair.partition("=")
        if not equals or port in pins:
            raise InputError(f"expected port=signal, once for each port, not {quoted(pair)}")
        pins[port] = [signal] if signal else []
    return pins
