"""Constructions whose CX gates all join neighbours on a path, so that a device needs no SWAP."""
