"""Fewer T gates among rotations that commute."""
