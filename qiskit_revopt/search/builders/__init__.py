"""Builders: from a function to candidate networks.

Every module of this package is imported on first use. It registers with ``@builder``.
"""

from .registry import Candidate, Site, builder

__all__ = ["Candidate", "Site", "builder"]
