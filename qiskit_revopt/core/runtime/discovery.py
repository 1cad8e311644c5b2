"""Lets a package grow by one module at a time, with no list to keep."""

import importlib
import pkgutil


def import_modules(package: str) -> None:
    """Import every module of ``package``, in alphabetical order."""
    names = (
        found.name for found in pkgutil.iter_modules(importlib.import_module(package).__path__)
    )
    for name in sorted(names):
        importlib.import_module(f"{package}.{name}")
