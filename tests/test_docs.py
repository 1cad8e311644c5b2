import re
from pathlib import Path

import pytest

from qiskit_revopt import circuit_cost
from qiskit_revopt.search.variants import VARIANTS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def run(page):
    namespace = {"__name__": "__main__"}
    for example in examples(page):
        exec(compile(example, str(page), "exec"), namespace)
    return namespace


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(page)


def test_the_worked_method_wins_its_race_and_leaves_no_trace():
    before = list(VARIANTS)
    names = run(ROOT / "docs" / "extending.md")
    assert names["tally"].runs == names["tally"].wins == 3
    assert circuit_cost(names["result"], "cx") == 0 < circuit_cost(names["without"], "cx")
    assert before == VARIANTS


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)#\s]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link


def missing_paths(text):
    """The modules and folders in backticks that are neither in the package nor in the checkout."""
    names = re.findall(r"`(\w[\w/]*(?:\.py|/))`", text)
    return [
        n for n in names if not any((top / n).exists() for top in (ROOT / "qiskit_revopt", ROOT))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_named_modules_and_folders_exist(page):
    assert missing_paths(page.read_text(encoding="utf-8")) == []


def test_a_stale_path_is_noticed():
    text = "`search/pipeline.py`, `search/old.py`, `core/`, `core/old/`, `tests/support.py`, `.py`"
    assert missing_paths(text) == ["search/old.py", "core/old/"]
