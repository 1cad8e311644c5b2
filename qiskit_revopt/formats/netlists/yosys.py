"""Behavioural Verilog, which Yosys turns into gates in a process of its own."""

import json
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...core.errors import InputError, LimitError
from ...core.gf2.netlist import Netlist
from ..text import printable, read_bytes
from .hierarchy import flattened
from .modules import Instance, Module, Signal, all_of, parity

MAX_SECONDS = 300
INSTALL = "pip install 'qiskit-revopt[verilog]', or put yosys on the PATH"

_DESIGN = "revopt_design.v"
_PLACE = re.compile(rf"{re.escape(_DESIGN)}:([0-9]+)")
_RUN_PYOSYS = "import sys; from pyosys import libyosys as y; y.run_pass('script ' + sys.argv[1])"
_SCRIPT = f"""
read_verilog -sv -I include {_DESIGN}
hierarchy -check -auto-top
proc
flatten
opt -keepdc
memory
wreduce
alumacc
techmap -map carries.v -map +/techmap.v
opt -fast -keepdc
write_json gates.json
"""
# Yosys would look ahead for its carries. Rippling takes one AND for each.
_CARRIES = """
(* techmap_celltype = "$lcu" *)
module _00_ripple_carry #(parameter WIDTH = 1)
    (input [WIDTH-1:0] P, G, input CI, output [WIDTH-1:0] CO);
  wire [WIDTH:0] carries = {CO, CI};
  assign CO = G | P & carries[WIDTH-1:0];
endmodule
"""


def yosys_command() -> list[str] | None:
    """Return the command that runs the script named after it, if Yosys is installed."""
    if program := shutil.which("yosys"):
        return [program, "-q", "-s"]
    return [sys.executable, "-c", _RUN_PYOSYS] if find_spec("pyosys") else None


def read_through_yosys(text: str, folder: Path, reason: str) -> Netlist:
    """``folder`` holds what the design includes, and ``reason`` is why our reader gave up."""
    command = yosys_command()
    if command is None:
        raise InputError(f"{reason}. Verilog above the gate level needs Yosys: {INSTALL}")
    with TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / _DESIGN).write_text(text, encoding="utf-8")
        (scratch / "carries.v").write_text(_CARRIES, encoding="utf-8")
        (scratch / "script.ys").write_text(_SCRIPT, encoding="utf-8")
        # A link keeps the user's path out of the script, where it would need quoting.
        with suppress(OSError):
            (scratch / "include").symlink_to(folder.resolve(), target_is_directory=True)
        _run([*command, "script.ys"], scratch)
        modules = json.loads(read_bytes(scratch / "gates.json"))["modules"]
    tops = [module for module in modules.values() if "top" in module["attributes"]]
    if not tops:
        raise InputError("Yosys found no module that computes anything")
    return flattened({"": _module(tops[0])}, "").netlist()


def _run(command: list[str], folder: Path) -> None:
    try:
        run = subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=MAX_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise LimitError(f"Yosys ran past the limit of {MAX_SECONDS} seconds") from None
    if run.returncode:
        rows = (run.stdout + run.stderr).decode(errors="replace").splitlines() or ["no message"]
        message = next((row for row in rows if "ERROR:" in row), rows[-1])
        place = _PLACE.search(message)
        detail = printable(message.rpartition("ERROR:")[2].strip())[:200]
        raise InputError(f"line {place[1]}: Yosys: {detail}" if place else f"Yosys: {detail}")


def _line(item: dict[str, Any], default: int) -> int:
    place = _PLACE.search(item["attributes"].get("src", ""))
    return int(place[1]) if place and int(place[1]) else default


def _module(design: dict[str, Any]) -> Module:
    """A bit is a number, or one of the constants 0, 1, x (any value will do) and z."""
    module = Module(_line(design, 1))
    names: dict[int | str, Signal] = {}
    for name, net in design["netnames"].items():
        for index, bit in enumerate(net["bits"], net.get("offset", 0)):
            if isinstance(bit, int) and not net["hide_name"]:
                names.setdefault(bit, f"{name} [{index}]" if len(net["bits"]) > 1 else name)

    def signals(bits: list[int | str]) -> list[Signal]:
        return [names.get(bit, bit if isinstance(bit, int) else f"1'b{bit}") for bit in bits]

    for constant, logic in (("1'b0", parity), ("1'bx", parity), ("1'b1", all_of)):
        module.define(constant, module.line, logic, [])
    for name, port in design["ports"].items():
        ports = module.inputs if port["direction"] == "input" else module.outputs
        ports[name] = signals(port["bits"])
    for cell in design["cells"].values():
        if cell["type"] != "$scopeinfo":
            pins = {port: signals(bits) for port, bits in cell["connections"].items()}
            module.instances.append(Instance(_line(cell, module.line), cell["type"], dict(pins)))
    return module
