"""Adders and comparators."""
