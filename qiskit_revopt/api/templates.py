"""Libraries of templates."""

from qiskit import QuantumCircuit

from ..core.network import Network
from ..core.options import checked_integer
from ..rewriting.templates.generator import toffoli_templates
from ..transpiler.convert.emit import emit


def generate_templates(num_lines: int, max_size: int) -> list[QuantumCircuit]:
    """Return identity circuits of up to ``max_size`` Toffoli gates, for ``templates=``.

    Each can reduce some circuit that the ones before it cannot (Rahman, Dueck and Horton,
    2013). All have ``num_lines`` qubits and positive controls; the smallest come first. A
    library is generated once and then read from the user's cache folder. On three lines
    that takes seconds to size 12, and a minute to size 17, where the library is complete.

    Raises:
        LimitError: Past size 7 on four lines, size 5 on five lines, or five lines.

    >>> [len(template) for template in generate_templates(2, 6)]
    [2, 2, 5, 6, 6]
    """
    num_lines = checked_integer("num_lines", num_lines, 1)
    templates = toffoli_templates(num_lines, checked_integer("max_size", max_size))
    return [emit(Network.from_gates(num_lines, template.gates)) for template in templates]
