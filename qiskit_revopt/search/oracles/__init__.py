"""The search behind ``synthesize_oracle``: from a netlist to the cheapest network."""
