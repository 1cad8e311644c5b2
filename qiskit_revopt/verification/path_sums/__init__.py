"""Equivalence by rewriting a sum over paths."""
