import random
from collections import Counter

import pytest

from benchmarks.templates import matched_exactly, minimal_circuits, table_of
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.runtime.disk_cache import FOLDER_VARIABLE
from qiskit_revopt.rewriting.templates import generator
from qiskit_revopt.rewriting.templates.generator import generate, ncv_gates, toffoli_gates
from tests.support import same_unitary


def test_counts_equal_the_published_ones_up_to_size_seven_in_any_order():
    gates = toffoli_gates(3)
    for seed in range(3):
        sizes = Counter(len(template.gates) for template in generate(gates, 3, 7))
        assert sizes == {2: 3, 5: 4, 6: 12, 7: 5}
        random.Random(seed).shuffle(gates)


@pytest.mark.parametrize(
    ("gates", "width", "size"),
    [(toffoli_gates(3), 3, 9), (toffoli_gates(4), 4, 6), (ncv_gates(3), 3, 8)],
)
def test_every_template_is_an_identity(gates, width, size):
    templates = generate(gates, width, size)
    assert len(templates[-1].gates) == size
    for template in templates:
        assert same_unitary(Network.from_gates(width, template.gates), Network.from_gates(width))


def test_templates_to_size_nine_make_every_circuit_of_five_gates_minimal():
    draw = random.Random(0)
    words = [tuple(draw.choices(toffoli_gates(3), k=5)) for _ in range(5000)]
    optimal = [len(minimal_circuits()[table_of(word)]) for word in words]
    for size, is_complete in ((8, False), (9, True)):
        results = matched_exactly(words, generate(toffoli_gates(3), 3, size))
        assert (list(map(len, results)) == optimal) == is_complete


def test_two_lines_have_no_larger_templates_than_the_stated_limit():
    assert len(generate(toffoli_gates(2), 2, 15)[-1].gates) == 9


def test_a_library_is_cached_and_rebuilt_when_damaged_or_outdated(tmp_path, monkeypatch):
    runs = []
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setattr(generator, "generate", lambda *args: runs.append(args) or generate(*args))
    expected = generate(toffoli_gates(3), 3, 6)

    def runs_so_far():
        assert generator.toffoli_templates(3, 6) == expected
        return len(runs)

    assert [runs_so_far(), runs_so_far()] == [1, 1]
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[:-40])
    assert [runs_so_far(), runs_so_far()] == [2, 2]
    monkeypatch.setattr(generator, "_CACHE_VERSION", generator._CACHE_VERSION + 1)
    assert [runs_so_far(), runs_so_far()] == [3, 3]
