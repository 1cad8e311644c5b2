"""Lowering the number of ANDs in an XOR-AND graph."""

from .rounds import with_fewer_ands

__all__ = ["with_fewer_ands"]
