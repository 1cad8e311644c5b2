import json

from qiskit_revopt import dump
from qiskit_revopt.cli.main import main
from qiskit_revopt.verification.steps.replay import Failure, Replay
from qiskit_revopt.verification.verdict import Verdict
from tests.api.test_faulty_methods import logic


def test_verify_writes_only_what_is_proved(tmp_path, capsys, monkeypatch):
    source, netlist = tmp_path / "logic.real", tmp_path / "and.blif"
    dump(logic(4, 6), source)
    netlist.write_text(".model m\n.inputs a b c\n.outputs y\n.names a b c y\n11- 1\n--1 1\n.end\n")

    def run(command, path, name):
        output = tmp_path / f"{command}_{name}.qasm"
        code = main([command, str(path), "--effort", "1", "--verify", "--json", "-o", str(output)])
        return code, json.loads(capsys.readouterr().out)["files"][0], output.exists()

    for command, path in ("optimize", source), ("synthesize", netlist):
        code, report, is_written = run(command, path, "right")
        assert (code, report["method"], is_written) == (0, "steps", True)
        for status, wanted in ("different", 1), ("unknown", 3):
            with monkeypatch.context() as patch:
                failure = Failure(("annealing",), Verdict(status, "sampled"))
                patch.setattr(Replay, "failure", lambda *arguments, failure=failure: failure)
                code, report, is_written = run(command, path, status)
            assert (code, is_written) == (wanted, False) and "'annealing'" in report["error"]
