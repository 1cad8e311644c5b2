"""The search from a truth table, given or read off a narrow block."""
