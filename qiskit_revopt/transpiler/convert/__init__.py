"""From Qiskit's circuits to networks, and back."""
