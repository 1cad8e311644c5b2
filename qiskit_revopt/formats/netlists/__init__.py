"""Readers for combinational netlists."""

from .reading import parse_netlist, read_netlist

__all__ = ["parse_netlist", "read_netlist"]
