"""Recognisers: from a Qiskit operation to the function that it computes.

Every module of this package is imported on first use. It registers with ``@recogniser``.
"""

from .registry import recognise, recognise_function, recogniser

__all__ = ["recognise", "recognise_function", "recogniser"]
