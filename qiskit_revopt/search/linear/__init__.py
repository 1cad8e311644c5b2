"""The search for CX circuits: of one matrix, and of the linear blocks of a network."""
