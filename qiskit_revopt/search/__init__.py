"""Which methods run, in what order and within what budget."""
