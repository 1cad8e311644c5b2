"""DIMACS CNF, with the XOR clauses of CryptoMiniSat."""

import re

from ...core.errors import InputError
from ...core.gf2.graph import Graph
from ...core.gf2.netlist import Netlist
from ..lines import MAX_LINES
from ..text import Rows, count_of, quoted
from .modules import MAX_GATES, all_of, any_of, check_size, parity

_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")


def read_dimacs(text: str) -> Netlist:
    """Variable 1 is bit 0 of the word ``x``, and the one output says that every clause holds."""
    rows = Rows(text)
    statements = (row for row in map(str.strip, rows) if row and row[0] not in "cC")
    clauses: list[tuple[bool, list[int]]] = []
    clause, is_xor, size = list[int](), False, 0
    with rows.located():
        header = next(statements, "").split()
        if len(header) != 4 or [word.lower() for word in header[:2]] != ["p", "cnf"]:
            raise InputError(f"expected 'p cnf' and two numbers, not {quoted(' '.join(header))}")
        num_variables = count_of("the variable count", header[2:3], MAX_LINES, "inputs")
        num_clauses = count_of("the clause count", header[3:], MAX_GATES, "gates")
        for row in statements:
            if row.startswith("%"):  # SATLIB's files end in "%" and "0"
                break
            if row.startswith("x") and not clause:
                is_xor, row = True, row[1:]
            for word in row.split():
                if word == "c":
                    break
                size += 1
                check_size(size, MAX_GATES, "literals")
                if number := _number(word, num_variables):
                    clause.append(number)
                elif len(clauses) < num_clauses:
                    clauses.append((is_xor, clause))
                    clause, is_xor = [], False
                elif clause:
                    raise InputError(f"there are more clauses than the {num_clauses} of the header")
        if clause:
            rows.remark("the last clause does not end in 0, and may be cut short")
            clauses.append((is_xor, clause))
        if len(clauses) != num_clauses:
            raise InputError(f"the file has {len(clauses)} clauses, and its header {num_clauses}")
    graph = Graph()
    variables = [graph.leaf() for _ in range(num_variables)]
    values = [
        (parity if is_xor else any_of)(graph, (variables[abs(n) - 1] ^ (n < 0) for n in numbers))
        for is_xor, numbers in clauses
    ]
    return Netlist(graph, (("x", num_variables),) if variables else (), (all_of(graph, values),))


def _number(word: str, num_variables: int) -> int:
    if not _LITERAL.fullmatch(word):
        raise InputError(f"expected a literal, not {quoted(word)}")
    if abs(int(word)) > num_variables:
        raise InputError(f"literal {word} is past the {num_variables} variables of the header")
    return int(word)
