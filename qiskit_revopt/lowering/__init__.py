"""From a network to CX and one-qubit gates."""
