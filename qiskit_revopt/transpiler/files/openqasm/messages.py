"""Turns what Qiskit's parsers raise into a message with the line and the construct."""

import re
from traceback import walk_tb
from typing import Any

from ....formats.text import printable, quoted


def parser_message(error: BaseException, text: str) -> str:
    """Return the message for an error in parsing ``text``."""
    rows = text.split("\n")
    message = str(getattr(error, "message", error)) or type(error).__name__
    # Only the cause knows where an OpenQASM 3 syntax error is.
    for detail in getattr(error.__cause__, "args", ()):
        if token := getattr(detail, "offendingToken", None):
            return f"line {token.line}: unexpected {quoted(token.text)}{_within(rows, token.line)}"
    if row := getattr(error, "line", None):
        message = f"line {row}: {message}"
    message = re.sub(r"^(?:<input>:|L)?([0-9]+)[,:]C?[0-9]+: ", r"line \1: ", message)
    message = re.sub(r"(?<=\w)__[0-9]+'", "'", message)  # our name for an undeclared gate
    if (statement := _statement_in_hand(error)) is not None:
        row = statement.span.start_line
        construct = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", type(statement).__name__).lower()
        cause = re.sub(r"^line [0-9]+: ", "", message)
        cause = "" if re.fullmatch(r"node of type \w+ is not supported", cause) else f": {cause}"
        message = (
            f"line {row}: Qiskit's OpenQASM 3 importer cannot take the {construct}"
            f"{_within(rows, row)}{cause}"
        )
    return printable(message[:300])


def _within(rows: list[str], number: int) -> str:
    row = rows[number - 1].strip() if 0 < number <= len(rows) else ""
    return f" in {quoted(row)}" if row else ""


def _statement_in_hand(error: BaseException | None) -> Any:
    """Return the innermost statement that was being converted. Many errors do not name it."""
    found = None
    while error is not None:
        for frame, _ in walk_tb(error.__traceback__):
            for value in frame.f_locals.values():
                is_statement = any(kind.__name__ == "Statement" for kind in type(value).__mro__)
                if is_statement and getattr(value, "span", None) is not None:
                    found = value
        error = error.__cause__
    return found
