"""The parts of ``benchmarks.run``: circuits, targets, tools and the report."""
