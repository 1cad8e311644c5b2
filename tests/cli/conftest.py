import json
from pathlib import Path

import pytest

from qiskit_revopt.cli.main import main


@pytest.fixture
def revopt(tmp_path, monkeypatch, capsys):
    """Runs a command line in a fresh folder, and returns its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        code = main(line.split())
        out, err = capsys.readouterr()
        assert "Traceback" not in err
        assert "a bug in revopt" not in err + out or code == 1
        return code, json.loads(out)["files"] if "--json" in line else out, err

    return run


@pytest.fixture
def write(revopt):
    """Writes a .real file, given its gates and its header with semicolons for line ends."""

    def write(name, gates="t3 a b c; t2 a c; t3 a b c", header=".variables a b c"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(f"{header}; .begin; {gates}; .end\n".replace("; ", "\n"))

    return write
