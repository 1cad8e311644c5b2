"""From a network to a cheaper network."""
