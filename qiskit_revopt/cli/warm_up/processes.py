"""Run the tours side by side, each in a process of its own, since Numba compiles on one thread.

Run as a module with a folder and a number of seconds, it fills that folder for a wheel.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ...core.runtime.disk_cache import FOLDER_VARIABLE
from . import tours

_MOST_PROCESSES = 4


def warm_up(
    settings: dict[str, str] | None = None, seconds: float | None = None
) -> Iterator[tuple[str, str | None]]:
    """Yield each tour's name, and its error if it failed or ran past ``seconds``.

    Args:
        settings: Environment variables for the processes.
    """
    start = time.monotonic()

    def error_of(name: str) -> str | None:
        left = None if seconds is None else max(start + seconds - time.monotonic(), 0)
        command, environment = (
            [sys.executable, "-m", tours.__name__, name],
            os.environ | (settings or {}),
        )
        try:
            done = subprocess.run(command, env=environment, timeout=left, capture_output=True)
        except subprocess.TimeoutExpired:  # each kernel that it finished is stored whole
            return "out of time"
        last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return (last or f"exit status {done.returncode}") if done.returncode else None

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_PROCESSES))
    try:
        yield from zip(tours.TOURS, pool.map(error_of, tours.TOURS), strict=True)
    finally:
        pool.shutdown(cancel_futures=True)


def report() -> int:
    """The ``warm-up`` command. Return its exit code."""
    failed = False
    for name, error in warm_up():
        print(f"{name}: {error or 'ready'}", file=sys.stderr if error else sys.stdout, flush=True)
        failed |= error is not None
    return 2 * failed


def _fill(folder: Path, seconds: float) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, error in warm_up({"NUMBA_CACHE_DIR": scratch, FOLDER_VARIABLE: scratch}, seconds):
            print(f"kernels for {name}: {error or 'compiled'}")
        folder.mkdir(exist_ok=True)
        for path in Path(scratch).rglob("*.kernel"):
            shutil.copy(path, folder)


if __name__ == "__main__":
    _fill(Path(sys.argv[1]), float(sys.argv[2]))
