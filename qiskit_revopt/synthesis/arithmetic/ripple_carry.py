"""Ripple-carry adders, whose Toffoli gates pair up so that they lower with relative phases.

Cuccaro, Draper, Kutin and Moulton (quant-ph/0410184) keep each carry on a line, so they need
a carry-in or one clean line: 10 CX a bit. Takahashi, Tani and Kunihiro (arXiv:0910.2530) keep
it XORed onto the addend, and need neither: 11 CX a bit. Controls go on the sum bits only.
"""

from collections.abc import Sequence

from ...core.gates import Gate, cnot, inverted, toffoli

# Addend bits that are no line.
ZERO, ONE = -1, -2


def cuccaro_adder(
    register: Sequence[int],
    addend: Sequence[int],
    *,
    carry: int = ZERO,
    controls: Sequence[int] = (),
    clean: Sequence[int] = (),
) -> list[Gate]:
    """Return gates that add ``addend`` and the line ``carry`` to ``register``.

    ``addend`` has one entry for each bit but the top one: distinct lines, ``ZERO`` or ``ONE``.
    Each entry but the last takes a ``clean`` line, unless it is a line and so is its carry-in.
    """
    spare, top = list(clean), register[-1]
    up: list[Gate] = []
    down: list[list[Gate]] = []
    for position, (bit, summand) in enumerate(zip(register[:-1], addend, strict=True)):
        is_last = position == len(addend) - 1
        # The next carry is the XOR of `cubes`. It is built between `before` and `after`.
        cubes: list[tuple[tuple[int, ...], tuple[int, ...]]]
        before: list[Gate] = []
        if summand >= 0 and carry >= 0:
            before = [cnot(summand, bit), cnot(summand, carry)]
            cubes = [((summand,), ()), ((carry, bit), ())]
            after = [cnot(summand, carry), cnot(carry, bit)]
            if controls:
                after = [toffoli(bit, [*controls, carry]), *before]
        elif summand == ONE:
            cubes = [((), ()), ((), (bit, carry))] if carry >= 0 else [((bit,), ())]
            after = [toffoli(bit, controls, [carry] if carry >= 0 else [])]
        elif max(summand, carry) >= 0:
            cubes = [((max(summand, carry), bit), ())]
            after = [toffoli(bit, [*controls, max(summand, carry)])]
        else:
            continue
        compute: list[Gate] = []
        if is_last:
            before += [toffoli(top, [*controls, *ones], zeros) for ones, zeros in cubes]
        else:
            carry = summand if before else spare.pop()
            compute = [toffoli(carry, *cube) for cube in (cubes[1:] if before else cubes)]
        up += before + compute
        down.append(inverted(compute) + after)
    return up + [gate for step in reversed(down) for gate in step]


def takahashi_adder(
    register: Sequence[int], addend: Sequence[int], *, controls: Sequence[int] = ()
) -> list[Gate]:
    """Return gates that add ``addend``, a line for each bit but the top one, to ``register``."""
    top, last = register[-1], len(addend) - 1
    halves = [cnot(addend[i], register[i]) for i in range(1, last + 1)]
    chain = [cnot(addend[i], addend[i + 1]) for i in reversed(range(1, last))]
    carries = [toffoli(addend[i + 1], [addend[i], register[i]]) for i in range(last)]
    gates = [toffoli(top, [*controls, addend[last]])] if last else []
    gates += [*halves, *chain, *carries, toffoli(top, [*controls, addend[last], register[last]])]
    for i in reversed(range(last + 1)):
        gates += [toffoli(register[i], [*controls, addend[i]]), *carries[i - 1 : i]]
    return gates + inverted(chain) + halves
