"""Transformation passes that work alone in any ``PassManager``.

Each leaves its cost before and after in ``property_set["revopt"]``, under its class name.
"""

from .core.runtime.discovery import on_first_use as _on_first_use

_MODULES = {
    "ExactTemplateMatching": "templates",
    "HelperLineFactoring": "helper_lines",
    "LinearResynthesis": "linear",
    "TemplateMatching": "templates",
    "ToffoliLowering": "lowering",
    "WindowOptimization": "windows",
}
__all__ = list(_MODULES)
__getattr__, __dir__ = _on_first_use(__name__, "qiskit_revopt.transpiler.passes", _MODULES)
