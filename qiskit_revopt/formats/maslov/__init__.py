"""The ``.tfc`` and ``.qc`` formats."""
