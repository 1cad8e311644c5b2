"""Rewrites that change how a network is spelt, to suit another method."""
