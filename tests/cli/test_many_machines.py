import os
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

from qiskit_revopt import load, optimize
from qiskit_revopt.cli import commands
from qiskit_revopt.cli.journal import JOURNAL_NAME
from qiskit_revopt.cli.workers import Workers


@pytest.fixture
def batch(write):
    for number in range(6):
        write(f"in/{number}.real", "; ".join(["t3 a b c; t2 c a; t2 a b"] * (number + 2)))


def results(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("*.real")}


def test_local_processes_give_the_serial_results(revopt, batch):
    assert revopt("optimize in -o serial --effort 1")[0] == 0
    assert revopt("optimize in -o parallel --effort 1 --jobs 2")[0] == 0
    assert len(results("serial")) == 6
    assert results("parallel") == results("serial")


def test_a_dying_process_fails_only_its_own_task():
    with Workers(jobs=2) as workers:
        tasks = ["1", "__import__('os')._exit(1)", "2", "3"]
        outcomes = dict(workers.results(eval, tasks, tick=lambda: None))
    assert isinstance(outcomes.pop(tasks[1]), BrokenExecutor)
    assert outcomes == {"1": 1, "2": 2, "3": 3}


def test_workers_end_when_the_command_is_killed():
    script = (
        "import os, time; from qiskit_revopt.cli.workers import Workers\n"
        "Workers(jobs=2).executor.submit(time.sleep, 0).result(); os.kill(os.getpid(), 9)"
    )
    # The pipe closes only once every process that holds it has gone.
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert done.returncode == -9


def test_an_interrupted_batch_picks_up_where_it_stopped(revopt, batch, write, monkeypatch):
    revopt("optimize in -o whole --effort 1")
    perform, started = commands.perform, []

    def counted(task):
        started.append(task.job.inputs[0].stem)
        if len(started) == 4:
            raise KeyboardInterrupt
        return perform(task)

    monkeypatch.setattr(commands, "perform", counted)
    assert revopt("optimize in -o out --effort 1")[0] == 130
    assert sorted(results("out")) == ["0.real", "1.real", "2.real"]
    with Path("out", JOURNAL_NAME).open("a") as journal:
        journal.write('\n{"job": "cut o')

    def redone(line):
        count = len(started)
        assert revopt(line)[0] == 0
        return "".join(started[count:])

    assert redone("optimize in -o out --effort 1") == "345"
    assert results("out") == results("whole")
    assert redone("optimize in -o out --effort 1") == ""
    write("in/1.real", "t1 a")
    Path("out/2.real").write_text("edited")
    Path("out/4.real").unlink()
    assert redone("optimize in -o out --effort 1") == "124"
    assert redone("optimize in -o out --effort 0") == "012345"
    assert redone("optimize in -o out --effort 0 --force") == "012345"


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
    ) as local:
        yield local


def test_a_cluster_that_loses_a_worker_gives_the_serial_results(revopt, batch, cluster):
    revopt("optimize in -o serial --effort 1")
    with cluster.get_client() as client, ThreadPoolExecutor(1) as background:
        run = background.submit(
            revopt, f"optimize in -o cluster --effort 1 --scheduler {cluster.scheduler_address}"
        )
        victim = None
        while victim is None and not run.done():
            victim = next((worker for worker, keys in client.processing().items() if keys), None)
            time.sleep(0.01)
        assert victim is not None
        os.kill(next(w.pid for w in cluster.workers.values() if w.worker_address == victim), 9)
        assert run.result()[0] == 0
        assert victim not in client.scheduler_info()["workers"]
        assert results("cluster") == results("serial")

        circuit = load("in/3.real")
        assert optimize(circuit, cost="gates", executor=client) == optimize(circuit, cost="gates")


def test_a_missing_dask_or_scheduler_gets_a_message(revopt, batch, monkeypatch):
    class Unreachable:
        @staticmethod
        def Client(address, **options):
            raise OSError("Timed out")

    for module, message in (None, "needs Dask"), (Unreachable, "cannot reach a Dask scheduler"):
        monkeypatch.setitem(sys.modules, "distributed", module)
        code, _, err = revopt("stats in --scheduler mock")
        assert code == 2
        assert message in err
