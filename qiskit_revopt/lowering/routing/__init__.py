"""Placing a lowered network on a device, and moving its qubits to where their gates need them."""
