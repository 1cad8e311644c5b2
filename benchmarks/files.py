"""How long a file as large as the largest published circuits takes to write and to read."""

import argparse
import random
import tempfile
import time
from pathlib import Path

from qiskit_revopt import dump, load


def random_real(num_gates: int, num_lines: int) -> str:
    generator = random.Random(1)
    names = [f"x{line}" for line in range(num_lines)]
    rows = []
    for _ in range(num_gates):
        *controls, target = generator.sample(names, generator.choice([1, 2, 3, 3, 4, 5, 6, 8]))
        rows.append(" ".join([f"t{len(controls) + 1}", *sorted(controls), target]))
    return "\n".join([f".variables {' '.join(names)}", ".begin", *rows, ".end", ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gates", type=int, default=1_200_000)
    parser.add_argument("--formats", nargs="+", default=["real", "qasm"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "source.real")
        source.write_text(random_real(arguments.gates, 16))
        circuit = load(source)
        print("| format | MB | `dump` | `load` |\n|---|---|---|---|")
        for extension in arguments.formats:
            path = Path(folder, f"copy.{extension}")
            start = time.process_time()
            dump(circuit, path)
            middle = time.process_time()
            if len(load(path)) != len(circuit):
                raise SystemExit(f"the .{extension} file lost gates")
            seconds = f"{middle - start:.1f} | {time.process_time() - middle:.1f}"
            print(f"| `.{extension}` | {path.stat().st_size / 1e6:.0f} | {seconds} |", flush=True)


if __name__ == "__main__":
    main()
