"""Transformation passes that work alone in any ``PassManager``.

Each leaves its cost before and after in ``property_set["revopt"]``, under its class name.
"""

from importlib import import_module as _import_module

_MODULES = {
    "ExactTemplateMatching": "templates",
    "HelperLineFactoring": "helper_lines",
    "LinearResynthesis": "linear",
    "TemplateMatching": "templates",
    "ToffoliLowering": "lowering",
    "WindowOptimization": "windows",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f"qiskit_revopt.transpiler.passes.{_MODULES[name]}"), name)
