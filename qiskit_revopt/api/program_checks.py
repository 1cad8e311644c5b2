"""Compares two circuits as programs: by their classical bits, and the state beside them."""

from collections.abc import Sequence
from dataclasses import replace

from qiskit import QuantumCircuit

from ..transpiler.checker_input.free_angles import at_one_point, free_rotations, with_slopes
from ..transpiler.checker_input.unrolling import unrolled
from ..verification.programs.comparison import compare_programs
from ..verification.programs.parameters import agree_everywhere
from ..verification.verdict import Verdict


def check_programs(
    circuits: Sequence[tuple[QuantumCircuit, bool]],
    fixed: dict[int, int],
    *,
    sees_qubits: bool,
    bits_start_at_zero: bool,
    seen_bits: int | None = None,
) -> Verdict:
    """Compare two circuits, with the arguments of ``unrolled`` and ``compare_programs``.

    Args:
        seen_bits: If given, only this many of the first classical bits count.
    """
    programs = unrolled(circuits, bits_start_at_zero=bits_start_at_zero)
    if programs is None:
        return Verdict("unknown", "unmatched operations")
    if seen_bits is not None:
        programs = [
            replace(program, bits={bit: at for bit, at in program.bits.items() if bit < seen_bits})
            for program in programs
        ]
    networks = [program.network for program in programs]
    if not any(map(free_rotations, networks)):
        return compare_programs(programs, fixed, sees_qubits=sees_qubits)
    bound = []
    for program in programs:
        if (network := at_one_point(program.network)) is None:
            return Verdict("unknown", "parameters")
        bound.append(program.with_network(network))
    if not (verdict := compare_programs(bound, fixed, sees_qubits=sees_qubits)):
        return verdict
    linear = [p.with_network(n) for p, n in zip(programs, with_slopes(networks), strict=True)]
    if agree_everywhere(linear, fixed, sees_qubits=sees_qubits):
        return replace(verdict, method="spans")
    return Verdict("unknown", "sampled parameters")
