"""Finds known functions among plain gates."""
