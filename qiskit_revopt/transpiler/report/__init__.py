"""What ``explain`` and the log tell a user: findings, counts, plain Qiskit's result, and trials."""
