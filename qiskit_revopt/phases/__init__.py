"""Fewer CX and T gates in a network that is lowered already."""
