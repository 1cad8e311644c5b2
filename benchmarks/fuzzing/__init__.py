"""The parts of ``benchmarks.fuzz``: circuits, routes through the package, and the judge."""
