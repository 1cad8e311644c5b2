"""The file extensions that we know. The command's help needs them without loading a reader."""

CIRCUITS = (".real", ".tfc", ".qc", ".qasm", ".qasm3", ".qpy")
WRITABLE = CIRCUITS
TABLES = (".pla", ".spec")
NETLISTS = (".aig", ".aag", ".blif", ".txt", ".bristol", ".cnf", ".dimacs", ".v", ".sv")
# These hold only Toffoli, Fredkin, Peres and V gates.
LOGIC_ONLY = (".real", ".tfc")
