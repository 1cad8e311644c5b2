"""Heuristics from a permutation's table to gates."""
