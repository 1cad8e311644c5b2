"""The one place that turns a file into text, and that writes files."""

import codecs
import os
import re
import secrets
import stat
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path

from ..core.errors import InputError, LimitError, RevoptError
from .remarks import collected_remarks, remark

MAX_FILE_BYTES = 256 << 20
MAX_FILE_ROWS = 10_000_000

# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORD = re.compile(r'"([^"]*)"|(#.*)|([^\s#]+)')


def printable(text: object) -> str:
    """Return ``text`` with control characters escaped, so that it is safe to print."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def quoted(word: str) -> str:
    """Return a word from a file as it should appear in a message."""
    return repr(word if len(word) <= 40 else word[:40] + "...")


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before our errors and remarks, and make the system's errors ours."""
    remarks: list[str] = []
    try:
        with collected_remarks() as remarks:
            yield
    except InputError as error:
        raise type(error)(f"{printable(path)}: {error}") from None
    except OSError as error:
        raise InputError(f"{printable(path)}: {error.strerror or error}") from error
    finally:
        for message in remarks:
            remark(f"{printable(path)}: {message}")


@contextmanager
def refusing(failure: str) -> Iterator[None]:
    """Make whatever Qiskit raises on a circuit or a file ours, with ``failure`` before it."""
    try:
        yield
    except (RevoptError, MemoryError, OSError):
        raise
    except BaseException as error:
        if not is_failure(error):
            raise
        detail = printable(getattr(error, "message", error))[:200]
        raise InputError(f"{failure}: {type(error).__name__}: {detail}") from error


def is_failure(error: BaseException) -> bool:
    """Whether ``error`` is no interruption. A panic in Rust is a failure, but no ``Exception``."""
    return isinstance(error, Exception) or type(error).__name__ == "PanicException"


def read_bytes(path: Path) -> bytes:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InputError("this is a folder, not a file" if path.is_dir() else "not a plain file")
    if status.st_size > MAX_FILE_BYTES:
        raise LimitError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    return path.read_bytes()


def decode(data: bytes) -> str:
    """Return the text of a file in any common encoding, with LF line endings."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:  # UTF-16 with no mark
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding is not None:
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in text:
        raise InputError("this is not a text file")
    # DOS editors end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_FILE_ROWS:
        raise LimitError(f"the file has more than the limit of {MAX_FILE_ROWS:,} rows of text")
    return text


def words(row: str) -> list[str]:
    """Split a row at blanks, up to its comment. Double quotes hold a word together."""
    if '"' not in row:
        return row.partition("#")[0].split()
    return [bare or inside for inside, comment, bare in _WORD.findall(row) if not comment]


class Rows:
    """Iterates over the rows of a text, and remembers where it is for error messages."""

    def __init__(self, text: str) -> None:
        self.number = 0
        self._rows = iter(text.removesuffix("\n").split("\n"))

    def __iter__(self) -> Iterator[str]:
        for row in self._rows:
            self.number += 1
            yield row

    def remark(self, message: str) -> None:
        remark(f"line {self.number}: {message}")

    def skip_rest(self, end: str) -> None:
        """Pass over whatever follows the keyword that ends a file, with a remark."""
        if next(filter(words, self), None):
            self.remark(f"the text after {end} is ignored")

    def check_finished(self, end: str, lines: Collection[str], current: str = "") -> None:
        """Pass over prose after the end of a circuit, but refuse what may be more of it."""
        names, first = set(lines), None
        for row in chain([current], self):
            if extra := words(row.replace(",", " ").replace(";", " ")):
                is_keyword = extra[0].startswith(".") or extra[0].lower() == "begin"
                if is_keyword or (len(extra) > 1 and extra[-1] in names):
                    raise InputError(f"{quoted(extra[0])} follows {end}")
                first = first or self.number
        if first:
            remark(f"line {first}: the text after {end} is ignored")

    @contextmanager
    def located(self) -> Iterator[None]:
        """Put the current row's number before our errors."""
        try:
            yield
        except InputError as error:
            raise type(error)(f"line {self.number}: {error}") from None


def count_of(keyword: str, values: list[str], limit: int, unit: str) -> int:
    """Return the one number that follows ``keyword``."""
    if len(values) != 1 or not (values[0].isascii() and values[0].isdigit()):
        raise InputError(f"{keyword} needs one whole number, not {quoted(' '.join(values))}")
    digits = values[0].lstrip("0") or "0"
    if len(digits) > 18 or int(digits) > limit:
        raise LimitError(f"{keyword} {digits[:20]} is past the limit of {limit:,} {unit}")
    return int(digits)


def write_atomically(path: Path, data: bytes) -> None:
    """Write all of ``data`` or leave ``path`` as it was, keeping its permissions and links."""
    path = Path(os.path.realpath(path))
    if path.exists() and not path.is_file():
        raise InputError("this is a folder, not a file" if path.is_dir() else "not a plain file")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError("the file is read-only")
    draft = path.with_name(f".revopt-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
