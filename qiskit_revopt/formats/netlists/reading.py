"""``read_netlist``: the reader that a file's extension calls for."""

import os
from pathlib import Path

from ...core.errors import InputError
from ...core.gf2.netlist import Netlist
from ..text import decode, naming, quoted, read_bytes
from .aiger import read_aiger
from .blif import read_blif
from .bristol import read_bristol
from .dimacs import read_dimacs
from .verilog import read_verilog
from .verilog_tokens import NotGateLevelError
from .yosys import read_through_yosys

NETLISTS = (".aig", ".aag", ".blif", ".txt", ".bristol", ".cnf", ".dimacs", ".v", ".sv")


def read_netlist(path: str | os.PathLike[str]) -> Netlist:
    """Return what an AIGER, BLIF, Bristol Fashion, DIMACS CNF or Verilog file computes.

    Raises:
        InputError: If the file is malformed, or holds a latch, a loop or an undefined signal.
        LimitError: If it is past a limit.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    with naming(path):
        if suffix not in NETLISTS:
            raise InputError(f"a netlist ends in {', '.join(NETLISTS)}, not {quoted(suffix)}")
        data = read_bytes(path)
        if suffix in (".aig", ".aag"):
            return read_aiger(data)
        if suffix == ".blif":
            return read_blif(decode(data))
        if suffix in (".cnf", ".dimacs"):
            return read_dimacs(decode(data))
        if suffix in (".txt", ".bristol"):
            return read_bristol(decode(data))
        try:
            return read_verilog(decode(data))
        except NotGateLevelError as error:
            return read_through_yosys(decode(data), path.parent, str(error))
