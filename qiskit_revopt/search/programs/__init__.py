"""The opt-ins for a whole program: it starts at zero, and only its measurements count."""
