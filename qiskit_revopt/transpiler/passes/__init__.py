"""Thin transformation passes; users import them from ``qiskit_revopt.passes``."""
