"""Whole programs, compared by what can be observed once they have run."""
