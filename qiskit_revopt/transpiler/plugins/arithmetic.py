"""Synthesis plugins for Qiskit's arithmetic gates."""

from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin


class ArithmeticPlugin(HighLevelSynthesisPlugin):
    """Builds an adder, multiplier, comparator or weighted sum from its function."""

    def run(self, high_level_object, coupling_map=None, target=None, qubits=None, **options):
        return None
