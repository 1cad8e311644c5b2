"""The file formats that need Qiskit."""
