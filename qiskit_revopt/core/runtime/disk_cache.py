"""Arrays that are slow to compute, kept on disk between runs.

A file is checksummed and replaced in one step, so a reader sees a whole file or none, and
several processes may fill the cache at once. A damaged or outdated file is computed afresh.
Without a writable folder nothing is kept.
"""

import contextlib
import hashlib
import io
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..network import Array

FOLDER_VARIABLE = "REVOPT_CACHE_DIR"

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path | None:
    """Return ``$REVOPT_CACHE_DIR``, or else ``qiskit-revopt`` in the user's cache folder."""
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    try:
        return (Path(base) if base else Path.home() / ".cache") / "qiskit-revopt"
    except RuntimeError:  # a user with no home
        return None


def cached_arrays(
    name: str, version: int, compute: Callable[[], dict[str, Array]]
) -> dict[str, Array]:
    """Return what ``compute`` returns, from the disk if it is there.

    Args:
        name: A file name that tells apart everything the result depends on.
        version: Raise it whenever ``compute`` changes its result or layout.
    """
    folder = cache_folder()
    if folder is None:
        return compute()
    path, label = folder / f"{name}.cache", f"{name} {version}".encode()
    arrays = _read(path, label)
    if arrays is None:
        arrays = compute()
        with contextlib.suppress(OSError):
            _write(path, label, arrays)
    return arrays


def _checksum(label: bytes, body: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(label + b"\0")
    digest.update(body)
    return digest.digest()


def _read(path: Path, label: bytes) -> dict[str, Array] | None:
    try:
        with path.open("rb") as file:
            checksum, body = file.read(_CHECKSUM_BYTES), file.read()
    except OSError:
        return None
    if checksum != _checksum(label, body):
        return None
    with np.load(io.BytesIO(body), allow_pickle=False) as stored:
        return dict(stored)


def _write(path: Path, label: bytes, arrays: dict[str, Array]) -> None:
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)  # type: ignore[arg-type]
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, partial = tempfile.mkstemp(dir=path.parent, suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(_checksum(label, buffer.getbuffer()))
            file.write(buffer.getbuffer())
        os.chmod(partial, 0o644)
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)
