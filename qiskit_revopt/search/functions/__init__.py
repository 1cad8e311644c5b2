"""Builders: from what a gate computes to candidate networks.

Every module of this package is imported on first use. A builder registers with ``@builder``.
"""
