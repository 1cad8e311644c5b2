"""Lowers a cascade of single-target gates as multiplexed rotations."""
