"""What the init stage needs to know about the target and the user's configuration."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CONTROL_FLOW_OP_NAMES
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler.preset_passmanagers.common import is_clifford_t_basis

from ..core.errors import InputError

# ``generate_pass_manager`` hands its options to the plugin under this spare key of ``HLSConfig``.
OPTIONS_KEY = "revopt"


@dataclass(frozen=True)
class TargetTraits:
    """What decides how logic is lowered.

    Attributes:
        keeps_toffolis: Toffoli gates are native, or nothing makes Qiskit expand them.
        device_width: The number of qubits, if only some pairs of them are coupled.
        reserved_names: Gates that are native, or whose synthesis the user has chosen.
    """

    is_clifford_t: bool
    keeps_toffolis: bool
    device_width: int | None
    reserved_names: frozenset[str]

    @classmethod
    def of(cls, config: Any) -> "TargetTraits":
        target = config.target
        names = set(target.operation_names if target is not None else ()) or set(
            config.basis_gates or ()
        )
        coupling_map = config.coupling_map
        if coupling_map is None and target is not None:
            coupling_map = target.build_coupling_map()
        methods = getattr(config.hls_config, "methods", {})
        chosen = {name for name, method in methods.items() if name != OPTIONS_KEY}
        return cls(
            is_clifford_t=bool(is_clifford_t_basis(config.basis_gates, target)),
            keeps_toffolis="ccx" in names or (not names and coupling_map is None),
            device_width=None if coupling_map is None else coupling_map.size(),
            reserved_names=frozenset(names.difference(_standard_gates()) | chosen),
        )


def user_options(config: Any) -> Mapping[str, Any]:
    """Return the ``cost`` and ``effort`` that ride on the configuration, if any."""
    entries = getattr(config.hls_config, "methods", {}).get(OPTIONS_KEY) or [{}]
    options = entries[0]
    if not isinstance(options, Mapping) or not set(options) <= {"cost", "effort"}:
        raise InputError(f"HLSConfig({OPTIONS_KEY}=[...]) takes one dict of cost and effort")
    return options


def final_counts(circuit: QuantumCircuit) -> tuple[int, int]:
    """Count a transpiled circuit's multi-qubit gates and its T gates, bodies included."""
    counts = circuit.count_ops()
    t_count = counts.get("t", 0) + counts.get("tdg", 0)
    standard = _standard_gates()
    if all(name in standard or name == "barrier" for name in counts):
        return sum(n for name, n in counts.items() if _width(standard, name) > 1), t_count
    wide = 0
    for instruction in circuit.data:
        if instruction.name in CONTROL_FLOW_OP_NAMES:
            for block_wide, block_t in map(final_counts, instruction.operation.blocks):
                wide, t_count = wide + block_wide, t_count + block_t
        elif len(instruction.qubits) > 1 and not instruction.is_directive():
            wide += 1
    return wide, t_count


@cache
def _standard_gates() -> Mapping[str, Any]:
    return dict(get_standard_gate_name_mapping())


def _width(standard: Mapping[str, Any], name: str) -> int:
    return standard[name].num_qubits if name in standard else 0
