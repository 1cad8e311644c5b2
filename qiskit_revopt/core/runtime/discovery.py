"""Imports by name: a whole package, so that it needs no list, or a public name on first use."""

import importlib
import pkgutil
from collections.abc import Callable, Mapping


def import_modules(package: str) -> None:
    """Import every module of ``package``, in alphabetical order."""
    names = (
        found.name for found in pkgutil.iter_modules(importlib.import_module(package).__path__)
    )
    for name in sorted(names):
        importlib.import_module(f"{package}.{name}")


def on_first_use(
    owner: str, package: str, modules: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Return ``__getattr__`` and ``__dir__`` for names that live in ``modules`` of ``package``."""

    def attribute(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {owner!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{package}.{modules[name]}"), name)

    return attribute, lambda: list(modules)
