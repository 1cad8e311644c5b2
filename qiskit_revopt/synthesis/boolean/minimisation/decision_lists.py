"""A function as a decision list over known signals, the *divisors*, at one AND for each test.

XORs are free, so any sum of divisors is. If f equals the sum M wherever the sum L is 0, then
f = M ⊕ L·g, and g matters only where L is 1. Gaussian elimination finds M for a guessed L, and the
search goes on with g until that is a sum itself. With no test this recovers an XOR or finds an
equal node; with one, a majority or a multiplexer; with more, it refactors a whole cut.

A sum is a mask of divisors, and divisor 0 is the constant 1.
"""

from typing import NamedTuple

import numpy as np

from ....core.gf2.bits import lowest_bit, popcount, random_below, random_word
from ....core.network import Array
from ....core.runtime.kernel import kernel
from .windows import MAX_WORDS

MAX_DIVISORS = 62
MAX_TESTS = 8
NONE = -1


class Problem(NamedTuple):
    """A function, its divisors, and the list that is found.

    Attributes:
        columns: The truth tables, word by word, of the divisors and then of the function.
        care: The rows that matter.
        half: Those of them that a sum is sought for.
        near: Divisors that make likely tests.
        tests, sums: The function is ``sums[0] ⊕ tests[0]·(sums[1] ⊕ tests[1]·(…))``.
        work: What has been spent, in its first entry.
    """

    columns: Array
    care: Array
    half: Array
    digests: Array
    tags: Array
    near: Array
    tests: Array
    sums: Array
    work: Array

    @classmethod
    def empty(cls) -> "Problem":
        columns = np.zeros((MAX_WORDS, MAX_DIVISORS + 2), dtype=np.int64)
        rows = np.zeros((8, max(MAX_WORDS, MAX_DIVISORS + 2)), dtype=np.int64)
        return cls(columns, *rows)


@kernel
def _word_of(columns: Array, word: int, terms: int) -> int:
    total = 0
    while terms:
        total ^= columns[word, lowest_bit(terms)]
        terms &= terms - 1
    return total


@kernel
def _equal_sum(problem: Problem, count: int, words: int, random: Array) -> int:
    """Return a short sum of the ``count`` divisors that is the function on ``half``, or NONE.

    The elimination runs on linear digests of one word. Its answer is checked on every row.
    """
    columns, half, digests, tags = problem.columns, problem.half, problem.digests, problem.tags
    problem.work[0] += (count + 8) * (words + 8)
    for column in range(count + 1):
        digests[column], tags[column] = columns[0, column] & half[0], 1 << column
    for word in range(1, words):
        rows = half[word]
        for column in range(count + 1):
            digest = digests[column]
            digest ^= digest << 13
            digest ^= digest >> 7 & (1 << 57) - 1
            digests[column] = digest ^ digest << 17 ^ columns[word, column] & rows
    for pivot in range(count):
        digest, tag = digests[pivot], tags[pivot]
        if digest:
            bit = digest & ~(digest - 1)
            later_digests, later_tags = digests[pivot + 1 :], tags[pivot + 1 :]
            for column in range(count - pivot):
                hit = -1 if later_digests[column] & bit else 0
                later_digests[column] ^= digest & hit
                later_tags[column] ^= tag & hit
    if digests[count]:
        return NONE
    terms = tags[count] ^ 1 << count
    # Each dependent divisor has left a sum that is zero, which may shorten ours.
    for _ in range(2):
        coins = random_word(random)
        for column in range(count):
            if digests[column] == 0:
                other = terms ^ tags[column]
                if popcount(other >> 1) < popcount(terms >> 1) + (coins >> column & 1):
                    terms = other
    for word in range(words):
        if _word_of(columns, word, terms | 1 << count) & half[word]:
            return NONE
    return terms


@kernel
def find_list(
    problem: Problem, count: int, near: int, words: int, most: int, guesses: int, random: Array
) -> int:
    """Return the number of tests in a list of at most ``most``, or NONE if none is found.

    Of the guessed tests, each step takes one that ends the list, or else settles the most rows.
    """
    columns, care, half = problem.columns, problem.care, problem.half
    for length in range(most + 1):
        for word in range(words):
            half[word] = care[word]
        problem.sums[length] = _equal_sum(problem, count, words, random)
        if problem.sums[length] != NONE:
            return length
        most_settled = 0
        for _ in range(guesses if length < most else 0):
            test = 0
            for _ in range(1 + popcount(random_word(random) & random_word(random) & 3)):
                if random_below(random, 3):
                    test ^= 1 << problem.near[random_below(random, near)]
                else:
                    test ^= 1 << random_below(random, count)
            sides = 0
            for side in range(2):
                settled = 0
                for word in range(words):
                    half[word] = care[word] & ~_word_of(columns, word, test ^ side)
                    settled += popcount(half[word])
                terms = _equal_sum(problem, count, words, random) if settled else NONE
                if terms != NONE:
                    sides += 1
                    if settled > most_settled or sides == 2:
                        most_settled = settled
                        problem.tests[length], problem.sums[length] = test ^ side, terms
                elif length + 1 == most:
                    break
            if sides == 2:
                break
        if not most_settled:
            break
        for word in range(words):
            care[word] &= _word_of(columns, word, problem.tests[length])
            columns[word, count] ^= _word_of(columns, word, problem.sums[length])
    return NONE
