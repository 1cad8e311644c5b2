"""From a matrix, table or formula to a network."""
