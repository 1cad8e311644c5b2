"""What the init stage needs to know about the target and the user's configuration."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CONTROL_FLOW_OP_NAMES
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler.preset_passmanagers.common import is_clifford_t_basis

from ..core.costs import QUANTUM
from ..core.errors import InputError

# ``generate_pass_manager`` hands its options to the plugin under this spare key of ``HLSConfig``.
OPTIONS_KEY = "revopt"
_CX_LIKE = frozenset(["cx", "cy", "cz", "ecr"])


@dataclass(frozen=True)
class TargetTraits:
    """What decides how logic is lowered.

    Attributes:
        has_basis: Something, a basis or a coupling map, makes Qiskit expand gates.
        keeps_toffolis: There is no basis, or it has a gate of Toffoli's kind.
        has_other_entanglers: The basis has a gate that can do the work of several CX gates.
        device_width: The number of qubits, if only some pairs of them are coupled.
        reserved_names: Gates that are native, or whose synthesis the user has chosen.
    """

    is_clifford_t: bool
    has_basis: bool
    keeps_toffolis: bool
    has_other_entanglers: bool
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
        has_basis = bool(names) or coupling_map is not None
        return cls(
            is_clifford_t=bool(is_clifford_t_basis(config.basis_gates, target)),
            has_basis=has_basis,
            keeps_toffolis=not has_basis or not names.isdisjoint(("ccx", "ccz", "cswap")),
            has_other_entanglers=any(
                _width(_standard_gates(), name) > 1 for name in names - _CX_LIKE
            ),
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
    """Return a transpiled circuit's two-qubit cost and its T count, bodies included.

    A native gate on more qubits counts by its quantum cost.
    """
    counts = circuit.count_ops()
    t_count = counts.get("t", 0) + counts.get("tdg", 0)
    standard = _standard_gates()
    if all(name in standard or name == "barrier" for name in counts):
        return sum(n * _weight(_width(standard, name)) for name, n in counts.items()), t_count
    wide = 0
    for instruction in circuit.data:
        if instruction.name in CONTROL_FLOW_OP_NAMES:
            for block_wide, block_t in map(final_counts, instruction.operation.blocks):
                wide, t_count = wide + block_wide, t_count + block_t
        elif not instruction.is_directive():
            wide += _weight(len(instruction.qubits))
    return wide, t_count


@cache
def _standard_gates() -> Mapping[str, Any]:
    return dict(get_standard_gate_name_mapping())


def _weight(num_qubits: int) -> int:
    return QUANTUM.toffoli(num_qubits - 1, num_qubits) if num_qubits > 1 else 0


def _width(standard: Mapping[str, Any], name: str) -> int:
    return standard[name].num_qubits if name in standard else 0
