"""OpenQASM through Qiskit, made exact and safe to round-trip."""
