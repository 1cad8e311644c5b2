"""Toffoli gates up to a phase, which stays pending until it cancels or must be applied."""
