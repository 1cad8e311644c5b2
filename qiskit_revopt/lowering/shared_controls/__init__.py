"""Computes the controls that commuting gates share just once."""
