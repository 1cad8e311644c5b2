"""Plot each tool's count against its time, from the JSON files of ``benchmarks.run``.

    python -m benchmarks.plot docs/count-against-time.svg RUN.json...

Each point is a geometric mean over the circuits that the tool finished, relative to Qiskit's
level 3. Runs for one target share a panel.
"""

import argparse
import json
from collections import defaultdict
from pathlib import Path

import matplotlib.pyplot as plt

from .harness.report import BASELINE, OURS

_COUNTS = {"cx": ("two_qubit", "CX"), "clifford_t": ("t", "T"), "heavy_hex": ("two_qubit", "CZ")}


def points_by_target(paths: list[Path]) -> dict[str, dict[str, tuple[float, float]]]:
    panels: dict[str, dict[str, tuple[float, float]]] = defaultdict(lambda: {BASELINE: (1, 1)})
    for path in paths:
        run = json.loads(path.read_text())
        target, level = run["options"]["target"], run["options"]["level"]
        for pair, figures in run["summary"]["ratios"].items():
            tool, other = pair.split(" / ")
            if other == BASELINE and not tool.startswith("qiskit"):
                name = f"{OURS}-{level}" if tool == OURS else tool
                count = figures[_COUNTS[target][0]]["mean"]
                panels[target][name] = figures["seconds"]["mean"], count
    return panels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path)
    parser.add_argument("runs", nargs="+", type=Path)
    arguments = parser.parse_args()
    panels = points_by_target(arguments.runs)
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "revopt"})
    figure, axes = plt.subplots(
        1, len(panels), figsize=(4.6 * len(panels), 3.4), squeeze=False, layout="constrained"
    )
    for axis, (target, points) in zip(axes[0], panels.items(), strict=True):
        for name, point in points.items():
            axis.plot(*point, "o", color="tab:blue" if name.startswith(OURS) else "tab:gray")
            axis.annotate(name, point, xytext=(0, 6), textcoords="offset points", ha="center")
        axis.set(xscale="log", xlabel="time / Qiskit's", ylabel=f"{_COUNTS[target][1]} / Qiskit's")
        axis.margins(0.15)
    figure.savefig(arguments.image, metadata={"Date": None})


if __name__ == "__main__":
    main()
