import pytest

from qiskit_revopt.core.functions.base import function_of
from qiskit_revopt.formats.tracing.reading import trace
from qiskit_revopt.synthesis.oracles.additions import with_additions


def after(gates, bits):
    for gate in gates:
        if (addition := function_of(gate)) is None:
            bits[gate.targets[0]] ^= 1
            continue
        register = gate.targets[addition.num_inputs :]
        total = sum(bits[line] << at for at, line in enumerate(register))
        total += sum(w for lines, w in addition.terms if all(bits[gate.targets[i]] for i in lines))
        for at, line in enumerate(register):
            bits[line] = total >> at & 1
    return bits


@pytest.mark.parametrize(
    ("function", "most_lines"),
    [
        (lambda a, b, c: a + b == 11, 1),
        (lambda a, b, c: a + b + c, 2),
        (lambda a, b, c: (a + b) ^ a ^ b, 4),
        (lambda a, b, c: a * b + c < 20, 7),
        (lambda a, b, c: (~a * (b - 3) - 5 * c) % 64 ^ a, 16),
        (lambda a, b, c: max(a, b) + c, 4),
    ],
)
def test_the_rest_reads_the_sums_from_their_lines(function, most_lines):
    netlist = trace(function, {"a": 3, "b": 3, "c": 3})
    gates, rest = with_additions(netlist)
    assert rest.num_ands < netlist.num_ands and rest.num_inputs - 9 <= most_lines
    for state in range(512):
        bits = [state >> at & 1 for at in range(rest.num_inputs)]
        assert netlist.evaluate(bits[:9]) == rest.evaluate(after(gates, bits))


def test_a_function_without_sums_has_none():
    assert with_additions(trace(lambda a, b: a & b, {"a": 3, "b": 3})) is None
