import json

import pytest
from qiskit import QuantumCircuit

from benchmarks import demo, run
from benchmarks.harness import peers, report
from benchmarks.harness.targets import Measurement, Target, heavy_hex

PAIR = ".numvars 4\n.variables a b c d\n.begin\nt3 a b c\nt2 c d\nt3 a b c\n.end\n"


@pytest.fixture
def measured(tmp_path):
    (tmp_path / "pair.real").write_text(PAIR)

    def measure(*options):
        output = tmp_path / "out.json"
        code = run.main([str(tmp_path), "--level", "1", "--json", str(output), *map(str, options)])
        return code, json.loads(output.read_text())

    return measure


def test_a_folder_is_measured_checked_and_compared(measured, tmp_path):
    (tmp_path / "best.tsv").write_text("circuit\tbest_cx\npair\t2\n")
    code, document = measured("--published", tmp_path / "best.tsv")
    counts = {tool: m["two_qubit"] for tool, m in document["rows"][0]["tools"].items()}
    summary = document["summary"]
    assert (code, summary["proofs"], summary["worse"]) == (0, 1, [])
    ratio = summary["ratios"]["revopt / qiskit-3"]["two_qubit"]["mean"]
    assert ratio == pytest.approx(counts["revopt"] / counts["qiskit-3"]) and ratio < 1
    assert summary["published"]["revopt"]["mean"] == pytest.approx(counts["revopt"] / 2)


def test_the_cache_is_used_until_the_circuit_changes(measured, tmp_path):
    def baseline():
        return measured("--cache", tmp_path / "cache")[1]["rows"][0]["tools"]["qiskit-3"]

    first = baseline()
    assert baseline() == first
    (tmp_path / "pair.real").write_text(PAIR.replace("t2 c d", "t3 a c d"))
    assert baseline()["two_qubit"] > first["two_qubit"]


def test_a_wrong_result_fails_the_run_and_is_not_counted(measured, monkeypatch):
    empty = QuantumCircuit(4), Measurement()
    monkeypatch.setattr(run.Benchmark, "_ours", lambda self, circuit: empty)
    code, document = measured()
    assert (code, document["summary"]["wrong"]) == (1, ["pair"])
    assert document["summary"]["ratios"]["revopt / qiskit-3"]["two_qubit"]["circuits"] == 0


def test_a_worse_result_is_listed():
    tools = {"revopt": Measurement(9), "qiskit-3": Measurement(4), "qiskit-2": Measurement(8)}
    summary = report.summarise([report.Row("a", 3, 1, tools)], "two_qubit", "qiskit-2")
    assert summary["worse"] == ["a"]


def test_a_slow_peer_is_stopped():
    with pytest.raises(peers.PeerError, match=r"stopped after 0\.2 s"):
        peers.Worker(0.2).call("math", sum, range(10**12))


def test_the_device_grows_with_the_circuit():
    assert [heavy_hex(width).size() for width in (3, 57, 58)] == [57, 57, 115]
    assert Target(idle_qubits=2).padded(QuantumCircuit(3)).num_qubits == 5


def test_the_demo_proves_its_results(capsys):
    assert demo.main() == 0
    assert capsys.readouterr().out.count("equivalent") == len(demo.circuits())
