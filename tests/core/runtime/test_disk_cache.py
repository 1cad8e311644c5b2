import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from qiskit_revopt.core.runtime.disk_cache import FOLDER_VARIABLE, cache_folder, cached_arrays


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"


def was_computed(version=1):
    calls = []

    def compute():
        calls.append(version)
        return {"squares": np.arange(1000) ** 2 + version}

    arrays = cached_arrays("squares", version, compute)
    assert arrays["squares"].tolist() == [i * i + version for i in range(1000)]
    return bool(calls)


def test_a_result_is_computed_once():
    assert [was_computed(), was_computed()] == [True, False]


def test_another_version_is_rebuilt_in_place(folder):
    assert [was_computed(1), was_computed(2), was_computed(2)] == [True, True, False]
    assert len(list(folder.iterdir())) == 1


@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[:20], lambda b: b[:-1], lambda b: b[:999] + b"?" + b[1000:]],
)
def test_a_damaged_file_is_rebuilt(folder, damage):
    was_computed()
    (path,) = folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [was_computed(), was_computed()] == [True, False]


def test_an_unusable_folder_only_costs_time(folder):
    folder.write_text("a file is in the way")
    assert [was_computed(), was_computed()] == [True, True]


def test_no_home_only_costs_time(monkeypatch):
    def no_home():
        raise RuntimeError("Could not determine home directory.")

    for variable in (FOLDER_VARIABLE, "XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(Path, "home", no_home)
    assert cache_folder() is None
    assert was_computed()


def test_processes_may_rebuild_one_file_at_once(folder):
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("fork")) as pool:
        assert any(list(pool.map(was_computed, [1, 2] * 50)))
    assert [path.name for path in folder.iterdir()] == ["squares.cache"]
