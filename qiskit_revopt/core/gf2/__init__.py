"""Bits, vectors, matrices and graphs over GF(2)."""
