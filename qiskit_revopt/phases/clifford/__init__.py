"""Annealing through H gates, on Pauli rotations."""
