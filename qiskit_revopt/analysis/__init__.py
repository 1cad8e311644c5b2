"""What holds in a network, found without changing it."""
