"""Measurements of other tools, kept between runs."""

import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from .targets import Measurement


class Cache:
    """A file of JSON lines, only ever appended to. Without a path, nothing is kept."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._entries: dict[str, Measurement] = {}
        if path is not None and path.exists():
            for line in path.read_text().splitlines():
                try:
                    key, fields = json.loads(line)
                    self._entries[key] = Measurement(**fields)
                except (ValueError, TypeError):  # cut short by an interrupted run
                    continue

    def get(self, key: str, measure: Callable[[], Measurement]) -> Measurement:
        """Return the measurement under ``key``, taking it first if there is none."""
        if key not in self._entries:
            self._entries[key] = measure()
            if self._path is not None:
                with self._path.open("a") as file:
                    print(json.dumps([key, asdict(self._entries[key])]), file=file)
        return self._entries[key]
