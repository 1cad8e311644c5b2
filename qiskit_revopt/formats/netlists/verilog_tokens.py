"""The words of a Verilog file, without its comments and attributes."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from ...core.errors import InputError
from ..text import quoted

NAME, NUMBER, SYMBOL, END = "name", "number", "symbol", "end"

_KEYWORD = re.compile(
    "(end)?(module|specify)|input|output|inout|wire|tri|supply[01]|reg|logic|signed|assign|n?and"
    "|x?n?or|not|buf|always(_comb|_ff|_latch)?|initial|begin|function|task|generate|genvar|for|if"
    "|case|parameter|localparam|defparam|integer|typedef|enum|struct|import|posedge|negedge"
)
_TOKEN = re.compile(
    r"""(?P<skipped>//.*|/\*(?s:.*?)(?:\*/|\Z)|\(\*(?!\s*\))(?s:.*?)(?:\*\)|\Z)
            |`(?:timescale|default_nettype|celldefine|endcelldefine|resetall)\b.*)
        |(?P<name>[A-Za-z_][\w$]*|\\\S+)
        |(?P<number>(?:[0-9]+[ ]*)?'[sS]?[bodhBODH][ ]*[\w?]+|[0-9][0-9_]*(?:\.[0-9]+)?)
        |(?P<symbol>~[&|^]|\^~|&&|\|\||[=!]==?|"[^"\n]*"|\S)""",
    re.VERBOSE,
)

Item = TypeVar("Item")


class NotGateLevelError(InputError):
    """The file holds something that only Yosys can read."""


class Tokens:
    """Holds one token at a time: its ``kind``, its ``text`` and its ``line``."""

    def __init__(self, text: str) -> None:
        self._rest = self._scan(text)
        self.kind, self.text, self.line = END, "", 1
        self.take()

    @staticmethod
    def _scan(text: str) -> Iterator[tuple[str, str, int]]:
        line, position = 1, 0
        for match in _TOKEN.finditer(text):
            kind, word = match.lastgroup or "", match[0]
            if kind != "skipped":
                line += text.count("\n", position, match.start())
                position = match.start()
                if kind == NAME:
                    kind = SYMBOL if _KEYWORD.fullmatch(word) else NAME
                    word = word.removeprefix("\\")
                yield kind, word, line

    @property
    def symbol(self) -> str:
        """The keyword or operator at hand, if any. An escaped name may be spelled like one."""
        return self.text if self.kind == SYMBOL else ""

    def take(self) -> str:
        text = self.text
        self.kind, self.text, self.line = next(self._rest, (END, "", self.line))
        return text

    def accept(self, symbol: str) -> bool:
        return self.symbol == symbol and bool(self.take())

    def expect(self, symbol: str) -> None:
        if not self.accept(symbol):
            raise self.unexpected(repr(symbol))

    def name(self) -> str:
        if self.kind != NAME:
            raise self.unexpected("a name")
        return self.take()

    def integer(self) -> int:
        sign = -1 if self.accept("-") else 1
        if self.kind != NUMBER or not self.text.isdecimal() or len(self.text) > 9:
            raise self.unexpected("a whole number")
        return sign * int(self.take())

    def listed(self, item: Callable[[], Item], end: str) -> list[Item]:
        """Return the items, with commas between them, up to and without ``end``."""
        items = [item()]
        while self.accept(","):
            items.append(item())
        self.expect(end)
        return items

    def unexpected(self, expected: str) -> InputError:
        if self.kind == END:
            return InputError(f"the file ends before {expected}")
        return NotGateLevelError(f"expected {expected}, not {quoted(self.text)}")
