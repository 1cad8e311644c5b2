"""A comment that carries what a text format has no place for, as one row of JSON."""

import json
import re
from typing import Any

from ..core.errors import InputError

_MARKER = "revopt-metadata"
_NOTE = re.compile(rf"^[ \t]*(?:#|//)[ \t]*{_MARKER}[ \t]+(\{{.*)", re.MULTILINE)


def note_row(comment: str, note: dict[str, Any]) -> str:
    """Return the row. JSON's ASCII escapes keep every name inside the comment."""
    try:
        return f"{comment} {_MARKER} {json.dumps(note, sort_keys=True, allow_nan=False)}\n"
    except (TypeError, ValueError) as error:
        raise InputError(f'metadata["revopt"] is not plain JSON: {error}') from None


def read_note(text: str) -> dict[str, Any]:
    """Return the note in a file's text; empty if there is none."""
    match = _NOTE.search(text) if _MARKER in text else None
    if match is None:
        return {}
    try:
        return dict(json.loads(match[1]))
    except (ValueError, RecursionError):
        row = text.count("\n", 0, match.start()) + 1
        raise InputError(f"line {row}: the {_MARKER} comment is not valid JSON") from None
