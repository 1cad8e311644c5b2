"""What a batch has finished, kept in its output folder so that a second run can go on from there.

Each row is one JSON record. A row that cannot be read only means that its file is done again.
"""

import hashlib
import json
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..core.errors import InputError
from ..formats.qasm_text import self_contained
from ..formats.text import decode, read_bytes
from .jobs import Job

JOURNAL_NAME = ".revopt-journal"


class Journal:
    def __init__(self, folder: Path) -> None:
        self._path = folder / JOURNAL_NAME
        self._versions = version("qiskit-revopt"), version("qiskit")
        self._records: dict[tuple[str, str], dict[str, Any]] = {}
        with suppress(OSError), self._path.open("rb") as file:
            for row in file:
                with suppress(ValueError, TypeError, KeyError):
                    record = json.loads(row)
                    self._records[record["job"], record["output"]] = dict(record["report"])

    def key(self, job: Job, data: bytes) -> str:
        """Return a digest of everything that the result depends on."""
        if job.inputs[0].suffix.lower() in (".qasm", ".qasm3"):
            with suppress(InputError):
                data += self_contained(decode(data), job.inputs[0].parent).encode()
        recipe = [self._versions, job.command, job.settings, job.extension, _digest(data)]
        return _digest(json.dumps(recipe, sort_keys=True).encode())

    def finished(self, key: str, output: Path) -> dict[str, Any] | None:
        """Return the report of an earlier run, if its result is still there and unchanged."""
        try:
            return self._records.get((key, _digest(read_bytes(output))))
        except (OSError, InputError):
            return None

    def add(self, key: str, data: bytes, report: dict[str, Any]) -> None:
        record = {"job": key, "output": _digest(data), "report": report}
        with self._path.open("a", encoding="ascii") as file:
            # The row before may have been cut off.
            file.write("\n" + json.dumps(record))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
