from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.synthesis.arithmetic.look_ahead import look_ahead_adder, look_ahead_comparator
from qiskit_revopt.synthesis.arithmetic.ripple_carry import ONE, ZERO


def run(steps, state):
    for gate, from_zero, to_zero in steps:
        assert len(set(gate.wires)) == len(gate.wires)
        assert not (from_zero and state >> gate.targets[0] & 1)
        if all(state >> line & 1 == (line in gate.positive) for line in gate.controls):
            state ^= 1 << gate.targets[0]
        assert not (to_zero and state >> gate.targets[0] & 1)
    return state


def toffoli_depth(steps):
    reached = {}
    for gate, *_ in steps:
        layer = max(reached.get(line, 0) for line in gate.wires) + (len(gate.wires) > 2)
        reached |= dict.fromkeys(gate.wires, layer)
    return max(reached.values())


@settings(max_examples=200)
@given(st.integers(5, 40), st.integers(0, 80), st.booleans(), st.randoms(use_true_random=True))
def test_the_adder_adds_on_any_number_of_lines(width, helpers, is_plain, random):
    inputs = list(range(width, 2 * width))
    carry, *addend = inputs if is_plain else random.choices([*inputs, *[ZERO, ONE] * 9], k=width)
    carry = ZERO if carry == ONE or random.random() < 0.5 else carry
    steps = look_ahead_adder(range(width), addend, range(2 * width, 2 * width + helpers), carry)
    assert steps or helpers < (8 if is_plain else 2 * width)
    for _ in range(4 if steps else 0):
        state = random.getrandbits(2 * width)
        bits = [line == ONE or (line >= 0 and state >> line & 1) for line in (carry, *addend)]
        total = state + bits[0] + sum(bit << at for at, bit in enumerate(bits[1:]))
        assert run(steps, state) == state >> width << width | total % (1 << width)


@settings(max_examples=100)
@given(st.integers(4, 40), st.integers(0, 60), st.randoms(use_true_random=True))
def test_the_comparator_compares_on_any_number_of_lines(width, helpers, random):
    threshold = random.getrandbits(width) | 1
    clean = range(width + 1, width + 1 + helpers)
    steps = look_ahead_comparator(range(width), threshold, width, clean)
    assert steps or helpers < 2 * width
    for low in range(width + 1) if steps else ():
        value = threshold ^ random.getrandbits(low)
        assert run(steps, value) == value | (value >= threshold) << width


def test_each_few_lines_buy_depth():
    depths = [
        toffoli_depth(look_ahead_adder(range(64), range(64, 127), range(128, 128 + helpers)))
        for helpers in range(20, 121, 20)
    ]
    assert depths == sorted(set(depths), reverse=True) and depths[-1] < 40
