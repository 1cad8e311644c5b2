"""Equivalence of Toffoli networks, by simulation and SAT."""
