from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gf2.bits import lowest_bit, popcount, set_bits


@given(st.integers(-(1 << 63), (1 << 63) - 1))
def test_the_sign_is_the_top_bit_of_a_word(word):
    bits = [bit for bit in range(64) if word >> bit & 1]
    assert list(set_bits(word % (1 << 64))) == bits
    assert (popcount(word), lowest_bit(word)) == (len(bits), min(bits, default=64))
