"""Equivalence by matrices and state vectors."""
