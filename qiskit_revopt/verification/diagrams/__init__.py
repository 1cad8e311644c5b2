"""Equivalence by decision diagrams, in which equal functions are the same node."""
