from benchmarks import proofs
from qiskit_revopt import dump
from qiskit_revopt.verification.steps.links import Link
from tests.api.test_faulty_methods import logic


def test_the_benchmark_proves_results_and_notices_a_fault_that_passes(
    tmp_path, capsys, monkeypatch
):
    dump(logic(5, 6), tmp_path / "logic.real")
    arguments = [str(tmp_path), "--efforts", "1"]
    assert proofs.main(arguments) == proofs.main([*arguments, "--faults", "20"]) == 0
    printed = capsys.readouterr().out
    assert "effort 1: 1 of 1 proved" in printed and "step: 0 passed" in printed
    monkeypatch.setattr(Link, "quickly", lambda link: True)
    assert proofs.main([*arguments, "--faults", "5"]) == 1
