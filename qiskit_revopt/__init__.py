"""Synthesise and optimise reversible logic: ``transpile(qc, init_method="revopt")``.

Qiskit imports this package on every ``transpile`` call, so names load on first use.
"""

from importlib import import_module as _import_module

_MODULES = {
    "FunctionOracle": "transpiler.oracles",
    "PermutationOracle": "transpiler.oracles",
    "RevoptError": "core.errors",
    "TruthTable": "core.truth_table",
    "check_equivalence": "api.verification",
    "circuit_cost": "api.costs",
    "dump": "api.files",
    "embed": "api.synthesis",
    "explain": "api.explanation",
    "generate_pass_manager": "api.pass_manager",
    "generate_templates": "api.templates",
    "load": "api.files",
    "load_table": "api.files",
    "optimize": "api.optimization",
    "simulate": "api.verification",
    "synthesize": "api.synthesis",
    "synthesize_linear": "api.linear",
    "truth_table": "api.verification",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
