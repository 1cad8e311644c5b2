"""Compile the kernels ahead of their first use. Nothing here needs Qiskit."""
