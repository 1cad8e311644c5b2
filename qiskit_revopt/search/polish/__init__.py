"""The search on CX and one-qubit gates, after lowering."""
