"""``read_netlist``: the reader that a file's extension calls for."""

import os
from pathlib import Path

from ...core.errors import InputError
from ...core.gf2.netlist import Netlist
from ..extensions import NETLISTS
from ..text import decode, naming, quoted, read_bytes
from .aiger import read_aiger
from .blif import read_blif
from .bristol import read_bristol
from .dimacs import read_dimacs
from .verilog import read_verilog
from .verilog_tokens import NotGateLevelError
from .yosys import read_through_yosys


def read_netlist(path: str | os.PathLike[str]) -> Netlist:
    """Return what an AIGER, BLIF, Bristol Fashion, DIMACS CNF or Verilog file computes.

    Raises:
        InputError: If the file is malformed, or holds a latch, a loop or an undefined signal.
        LimitError: If it is past a limit.
    """
    path = Path(path)
    with naming(path):
        return parse_netlist(read_bytes(path), path)


def parse_netlist(data: bytes, path: Path) -> Netlist:
    suffix = path.suffix.lower()
    if suffix not in NETLISTS:
        raise InputError(f"a netlist ends in {', '.join(NETLISTS)}, not {quoted(suffix)}")
    if suffix in (".aig", ".aag"):
        return read_aiger(data)
    text = decode(data)
    if suffix == ".blif":
        return read_blif(text)
    if suffix in (".cnf", ".dimacs"):
        return read_dimacs(text)
    if suffix in (".txt", ".bristol"):
        return read_bristol(text)
    try:
        return read_verilog(text)
    except NotGateLevelError as error:
        return read_through_yosys(text, path.parent, str(error))
