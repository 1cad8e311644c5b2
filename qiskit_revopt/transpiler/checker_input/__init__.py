"""The checker's own reading of a circuit.

Nothing here uses the optimiser's reading, so that a gate which one of them misreads cannot
pass the check. ``tests/transpiler/checker_input/test_independence.py`` enforces that.
"""
