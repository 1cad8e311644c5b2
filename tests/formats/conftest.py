import pytest

from qiskit_revopt import load


@pytest.fixture
def read(tmp_path):
    """Loads a circuit file with this content."""

    def read(content, extension=".real"):
        path = tmp_path / f"sample{extension}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(path)

    return read
