"""Provably shortest circuits on few lines."""
