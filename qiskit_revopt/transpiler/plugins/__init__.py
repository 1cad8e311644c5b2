"""Entry points. Every ``transpile`` call imports these, so they must not import Numba."""
