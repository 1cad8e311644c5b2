"""Integers of any sign as bits of an XOR-AND graph, in the forms with the fewest ANDs."""
