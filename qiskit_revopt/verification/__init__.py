"""Simulators and equivalence checks."""
