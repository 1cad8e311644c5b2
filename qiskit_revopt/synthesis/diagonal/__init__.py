"""Phases on parities of lines: diagonals and multiplexers."""
