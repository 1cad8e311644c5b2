import pytest

from qiskit_revopt.formats.netlists import read_netlist


@pytest.fixture
def read(tmp_path):
    def read(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_netlist(path)

    return read


@pytest.fixture
def values():
    """Return a netlist's value for every input, in order."""

    def values(netlist):
        rows = range(1 << netlist.num_inputs)
        bits = [sum((x >> bit & 1) << x for x in rows) for bit in range(netlist.num_inputs)]
        outputs = netlist.evaluate(bits, len(rows))
        return [sum((word >> x & 1) << bit for bit, word in enumerate(outputs)) for x in rows]

    return values
