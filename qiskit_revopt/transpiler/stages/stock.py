"""Qiskit's own pipeline for the configuration that a stage plugin is given."""

from copy import copy
from typing import Any

from qiskit.circuit import CONTROL_FLOW_OP_NAMES
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import PassManager, StagedPassManager, generate_preset_pass_manager
from qiskit.transpiler.preset_passmanagers.builtin_plugins import (
    DefaultInitPassManager,
    OptimizationPassManager,
)
from qiskit.transpiler.preset_passmanagers.common import is_clifford_t_basis

_FORWARDED = (
    "initial_layout", "layout_method", "routing_method", "translation_method",
    "scheduling_method", "approximation_degree", "seed_transpiler", "unitary_synthesis_method",
    "unitary_synthesis_plugin_config", "hls_config", "qubits_initially_zero",
)  # fmt: skip


def copied(config: Any) -> Any:
    """Return a configuration that a pass can hold, and be copied with. A view of keys cannot."""
    config = copy(config)
    config.basis_gates = None if config.basis_gates is None else list(config.basis_gates)
    return config


def stock_pass_manager(config: Any, level: int, **overrides: Any) -> StagedPassManager:
    """Return what plain Qiskit runs. A plugin replaces its stage, so it appends one of these.

    The ``"default"`` stage plugins are no substitute: they ignore Clifford+T targets.
    """
    options = {name: getattr(config, name) for name in _FORWARDED}
    if config.target is not None:
        options["target"] = config.target
        # Qiskit would hand its passes a view of the target's keys, and it refuses other names.
        if set(config.basis_gates or ()) <= {
            *get_standard_gate_name_mapping(),
            *CONTROL_FLOW_OP_NAMES,
        }:
            options["basis_gates"] = copied(config).basis_gates or None
    else:
        options.update(basis_gates=config.basis_gates, coupling_map=config.coupling_map)
    return generate_preset_pass_manager(level, **{**options, **overrides})


def stock_init_stage(config: Any, level: int) -> PassManager | None:
    """Return plain Qiskit's init stage, without building the other stages where we can."""
    if is_clifford_t_basis(config.basis_gates, config.target):
        return stock_pass_manager(config, level).init
    return DefaultInitPassManager().pass_manager(config, level)


def stock_optimization_stage(config: Any, level: int) -> PassManager | None:
    """Return plain Qiskit's optimization stage, likewise."""
    if is_clifford_t_basis(config.basis_gates, config.target):
        return stock_pass_manager(config, level).optimization
    return OptimizationPassManager().pass_manager(copied(config), level)
