"""Long programs, proved one stretch of logic at a time."""
