"""Oracles from Python functions and from a netlist.

    python -m benchmarks.oracles [FOLDER] [--only peers ands lines sha aes]

FOLDER holds ``aes_128.txt`` in Bristol Fashion. Each oracle is simulated against its function.
"""

import argparse
import hashlib
import random
import resource
import struct
import time
from collections.abc import Callable
from math import isqrt
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit

from qiskit_revopt import circuit_cost, simulate, synthesize_oracle

MEASURED = ["measured_uncomputation"]
WORD = 0xFFFFFFFF
PRIMES = [n for n in range(2, 312) if all(n % d for d in range(2, isqrt(n) + 1))]

# The width of each argument, and the qubits and CX gates of qlasskit and of Qrisp.
PEERS: dict[str, tuple[Callable[..., int], int, str, str]] = {
    "a < b": (lambda a, b: a < b, 4, "22 / 270", "10 / 160"),
    "a + b == 11": (lambda a, b: a + b == 11, 4, "17 / 132", "13 / 120"),
    "a + b": (lambda a, b: a + b, 8, "36 / 238", "25 / 128"),
    "max(a, b)": (lambda a, b: max(a, b), 4, "37 / 1,789", "14 / 369"),
    "a * b == 15": (lambda a, b: a * b == 15, 3, "27 / 564", "14 / 414"),
}
# The function of n-bit words, and the fewest ANDs that are known for it.
KNOWN: dict[str, tuple[Callable[..., int], Callable[[int], int]]] = {
    "add": (lambda a, b: a + b, lambda n: n - 1),
    "compare": (lambda a, b: a < b, lambda n: n),
    "equal": (lambda a, b: a == b, lambda n: n - 1),
    "choose": (lambda a, b, s: a if s else b, lambda n: n),
    "max": (lambda a, b: max(a, b), lambda n: 2 * n),
    "count ones": (lambda a, b: a.bit_count(), lambda n: n - n.bit_count()),
    "multiply": (lambda a, b: a * b, lambda n: n * n - n + 1),
}


def root_fraction(prime: int, degree: int) -> int:
    """Return the first 32 bits after the point of a root, which is how SHA-2 picks constants."""
    root = 0
    for bit in reversed(range(40)):
        root |= ((root | 1 << bit) ** degree <= prime << 32 * degree) << bit
    return root & WORD


ROUND_CONSTANTS = [root_fraction(prime, 3) for prime in PRIMES]
INITIAL_STATE = sum(root_fraction(prime, 2) << 224 - 32 * at for at, prime in enumerate(PRIMES[:8]))


def rotated(word: int, count: int) -> int:
    return (word >> count | word << 32 - count) & WORD


def sha256_compression(state: int, block: int, rounds: int = 64) -> int:
    """FIPS 180-4, section 6.2.2. The first word of each argument is its highest."""
    w = [block >> 480 - 32 * at & WORD for at in range(16)]
    for t in range(16, rounds):
        s0 = rotated(w[t - 15], 7) ^ rotated(w[t - 15], 18) ^ w[t - 15] >> 3
        s1 = rotated(w[t - 2], 17) ^ rotated(w[t - 2], 19) ^ w[t - 2] >> 10
        w.append((w[t - 16] + s0 + w[t - 7] + s1) & WORD)
    start = [state >> 224 - 32 * at & WORD for at in range(8)]
    a, b, c, d, e, f, g, h = start
    for t in range(rounds):
        s1 = rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25)
        t1 = h + s1 + (e & f ^ ~e & g) + ROUND_CONSTANTS[t] + w[t]
        t2 = (rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22)) + (a & b ^ a & c ^ b & c)
        a, b, c, d, e, f, g, h = (t1 + t2) & WORD, a, b, c, (d + t1) & WORD, e, f, g
    result = 0
    for old, new in zip(start, (a, b, c, d, e, f, g, h), strict=True):
        result = result << 32 | (old + new) & WORD
    return result


def timed(source: Any, **options: Any) -> tuple[QuantumCircuit, float]:
    start = time.process_time()
    return synthesize_oracle(source, **options), time.process_time() - start


def require_value(oracle: QuantumCircuit, arguments: list[int], value: int) -> None:
    """Stop unless the oracle writes ``value``, and leaves its other qubits as they were."""
    state = shift = 0
    for argument, register in zip(arguments, oracle.qregs, strict=False):
        state, shift = state | argument << shift, shift + register.size
    if simulate(oracle, state) != state | value % (1 << oracle.qregs[len(arguments)].size) << shift:
        raise SystemExit(f"wrong on {arguments}")


def checked(function: Callable[..., int], inputs: dict[str, int], **options: Any) -> QuantumCircuit:
    oracle, generator = synthesize_oracle(function, inputs=inputs, **options), random.Random(0)
    for _ in range(4):
        arguments = [generator.getrandbits(width) for width in inputs.values()]
        require_value(oracle, arguments, function(*arguments))
    return oracle


def beside_peers() -> None:
    print("| function | bits | qlasskit | Qrisp | ours |\n|---|---|---|---|---|")
    for name, (function, bits, *peers) in PEERS.items():
        oracle = checked(function, {"a": bits, "b": bits}, cost="cx")
        ours = f"{oracle.num_qubits} / {circuit_cost(oracle, 'cx')}"
        print(f"| `{name}` | {bits} |", " | ".join([*peers, ours]), "|", flush=True)


def known_forms() -> None:
    widths = 8, 16, 32, 64
    print("| ANDs (known) |", " | ".join(f"{n} bits" for n in widths), "|\n" + "|---" * 5 + "|")
    for name, (function, fewest) in KNOWN.items():
        cells = []
        for n in widths:
            inputs = {"a": n, "b": n} | ({"s": 1} if name == "choose" else {})
            cut = n if name in ("add", "multiply") else None
            oracle = checked(function, inputs, num_outputs=cut, allow=MEASURED, effort=1)
            cells.append(f"{oracle.count_ops()['ccx']:,} ({fewest(n):,})")
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


def few_lines() -> None:
    print("| `a * b`, 10 bits: `helper_lines` | work qubits | Toffoli gates |\n|---|---|---|")
    for lines in ("auto", 100, 50, 25):
        oracle = checked(lambda a, b: a * b, {"a": 10, "b": 10}, helper_lines=lines, effort=1)
        print(f"| {lines} | {oracle.num_ancillas} | {oracle.count_ops()['ccx']:,} |", flush=True)


def report(name: str, oracle: QuantumCircuit, seconds: float) -> None:
    counts, megabytes = oracle.count_ops(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    print(
        f"{name}: {oracle.num_qubits:,} qubits, {counts.get('ccx', 0):,} Toffoli, "
        f"{counts.get('t', 0) + counts.get('tdg', 0):,} T, {counts['cx']:,} CX; "
        f"{seconds:.0f} CPU s, {megabytes:,} MB at most so far",
        flush=True,
    )


def aes(folder: Path) -> None:
    oracle, seconds = timed(folder / "aes_128.txt", cost="t", allow=MEASURED)
    report("AES-128", oracle, seconds)
    key, text = bytes(range(16)), bytes(range(0, 256, 17))  # FIPS 197, appendix C.1
    arguments = [int.from_bytes(each, "big") for each in (key, text)]
    require_value(oracle, arguments, 0x69C4E0D86A7B0430D8CDB78070B4C55A)


def sha() -> None:
    oracle, seconds = timed(sha256_compression, inputs={"state": 256, "block": 512}, allow=MEASURED)
    report("SHA-256", oracle, seconds)
    block = int.from_bytes(b"abc\x80".ljust(56, b"\0") + struct.pack(">Q", 24), "big")
    require_value(oracle, [INITIAL_STATE, block], int(hashlib.sha256(b"abc").hexdigest(), 16))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", nargs="+", choices=["peers", "ands", "lines", "aes", "sha"])
    arguments = parser.parse_args()
    parts = {"peers": beside_peers, "ands": known_forms, "lines": few_lines}
    parts |= {"aes": lambda: aes(arguments.folder)} if arguments.folder else {}
    for name, part in (parts | {"sha": sha}).items():
        if name in (arguments.only or [name]):
            part()
            print()


if __name__ == "__main__":
    main()
