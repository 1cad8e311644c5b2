"""Netlists for the tests of minimisation, written with ANDs alone as an AIGER file would."""

import random

from qiskit_revopt.core.gf2.graph import Graph
from qiskit_revopt.core.gf2.netlist import Netlist


def either(graph, a, b):
    return graph.both(a ^ 1, b ^ 1) ^ 1


def choose(graph, select, high, low):
    return either(graph, graph.both(select, high), graph.both(select ^ 1, low))


def netlist(width, outputs):
    graph = Graph()
    bits = [graph.leaf() for _ in range(width)]
    return Netlist(graph, (("x", width),), tuple(outputs(graph, *bits)))


def adder(width):
    def outputs(graph, *bits):
        carry = 0
        for a, b in zip(bits[:width], bits[width:], strict=True):
            half = choose(graph, a, b ^ 1, b)
            yield choose(graph, half, carry ^ 1, carry)
            carry = either(graph, graph.both(a, b), graph.both(half, carry))
        yield carry

    return netlist(2 * width, outputs)


def random_netlist(width, count, seed):
    draw = random.Random(seed)

    def outputs(graph, *bits):
        signals = [0, *bits]
        for _ in range(count):
            a, b = (draw.choice(signals[-draw.choice([4, 12, 99]) :]) for _ in range(2))
            combine = graph.both if draw.random() < 0.6 else graph.differ
            signals.append(combine(a ^ draw.getrandbits(1), b ^ draw.getrandbits(1)))
        return [signals[-1] ^ 1, *draw.choices(signals, k=1 + count // 6)]

    return netlist(width, outputs)


def tables(netlist):
    """Return each output on every input, as one number."""
    rows = 1 << netlist.num_inputs
    columns = [(1 << rows) // ((1 << (1 << bit)) + 1) for bit in range(netlist.num_inputs)]
    return netlist.evaluate([column ^ (1 << rows) - 1 for column in columns], rows)
