"""From an XOR-AND graph with many outputs to gates, on as few work lines as are asked for."""
