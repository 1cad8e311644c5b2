"""Readers for combinational netlists."""

from .reading import read_netlist

__all__ = ["read_netlist"]
