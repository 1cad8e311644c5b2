"""How work is compiled, cached, bounded and shown."""
