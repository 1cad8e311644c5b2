"""Any bytes give a result or one of our own errors."""

from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt import RevoptError
from qiskit_revopt.api.files import parse_circuit, parse_table, serialise

_MODULE = ".module m\n.variables x y\n.begin\nt2 x y\n.end\n"
SEEDS = {
    ".real": '# revopt-metadata {"version": 1, "helper_lines": [2]}\n.numvars 3\n'
    '.variables a b c\n.inputs "a a" b 0\n.outputs g b c\n.constants --0\n.garbage 1--\n'
    f".state s a b 0\n.define d x y\n.cost 1\nf x y\n.enddefine\n{_MODULE}"
    ".begin\nt3 -a b c\nm -a b c\nd a b\np a b c\nv+ a b\nh1 a\nrx2:4 a b\n.end\n",
    ".tfc": ".v a,b,c\n.i b,a\n.o c\n.ol f\n.c 0\nBEGIN\nt3 a',b,c\nf2 a,b\nEND\n",
    ".qc": ".v a b c\n.i a b\nBEGIN m( p q )\nY p ; Rz(pi/4) c q\nEND m\nBEGIN n\nEND\n"
    "BEGIN\nm^2 a b\nn\nH c\nZ a b c\nT* a\ntof a b\nEND\n",
    ".qasm": 'OPENQASM 2.0;\ninclude "qelib1.inc";\ngate mcx a , b { cx a , b ; }\nqreg q[ 2 ];\n'
    'mcx q[0] , q[1] ;\n// revopt-metadata {"version": 1, "global_phase": 0.5}\n',
    ".pla": ".i 2\n.o 2\n.ilb a b\n.type fr\n.p 2\n1- 1~\n01 -0\n.e\n",
    ".spec": ".numvars 1\n.variables a\n.garbage -\n.begin\n1\n-\n.end\n",
}
WORDS = sorted({word for seed in SEEDS.values() for word in seed.split()} | {"\n", "", '"', "²"})


@st.composite
def damaged(draw, seed):
    """A valid file with a few words or bytes replaced, so that it reaches deep into the reader."""
    words = [word.encode() for word in seed.replace("\n", " \n ").split(" ")]
    replacement = st.one_of(st.sampled_from(WORDS).map(str.encode), st.binary(max_size=3))
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(words) - 1))
        words[start : start + draw(st.integers(0, 3))] = [draw(replacement)]
    return b" ".join(words)


@pytest.mark.parametrize("extension", SEEDS)
@settings(max_examples=200)
@given(data=st.data())
def test_any_bytes_give_a_result_or_our_error(extension, data):
    content = data.draw(st.one_of(damaged(SEEDS[extension]), st.binary(max_size=40)))
    path = Path(f"fuzz{extension}")
    circuit = None
    with suppress(RevoptError):
        if extension in (".pla", ".spec"):
            parse_table(content, path)
        else:
            circuit = parse_circuit(content, path)
    if circuit is not None and extension in (".real", ".tfc", ".qc"):
        copy = Path("copy.qc")
        assert parse_circuit(serialise(circuit, copy), copy).num_qubits == circuit.num_qubits


@pytest.mark.parametrize("extension", SEEDS)
def test_the_undamaged_seeds_are_valid(extension):
    parse = parse_table if extension in (".pla", ".spec") else parse_circuit
    assert parse(SEEDS[extension].encode(), Path(f"seed{extension}"))
