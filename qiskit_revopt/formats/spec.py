"""RevLib's ``.spec`` functions: an output row for each input, counting up in the last column."""

import numpy as np

from ..core.errors import InputError
from ..core.truth_table import MAX_TABLE_INPUTS, TruthTable, moved_bits
from .revlib_header import RevLibHeader
from .table_file import TableFile, mask_of
from .text import Rows, quoted, words


def read_spec(text: str) -> TableFile:
    rows = Rows(text)
    header = RevLibHeader(rows, MAX_TABLE_INPUTS)
    with rows.located():
        for parts in filter(None, map(words, rows)):
            if parts[0].lower() == ".begin":
                break
            header.read(parts)
        else:
            raise InputError("the file has no .begin; it is empty or cut off")
        lines = header.lines(needs_names=False)
        width = len(lines)
        values, free = [], []
        for parts in filter(None, map(words, rows)):
            if parts[0].lower() == ".end":
                break
            row = "".join(parts)
            if len(row) != width or row.strip("01-"):
                raise InputError(f"a row needs {width} of 0, 1 and -, not {quoted(row)}")
            values.append(mask_of(row, "1"))
            free.append(mask_of(row, "-"))
        else:
            raise InputError("the file has no .end; it is cut off")
        if len(values) != 1 << width:
            raise InputError(f"{width} variables need {1 << width} rows, not {len(values)}")
        rows.skip_rest(".end")
    # The rows count with the first variable as the most significant bit.
    row_of = moved_bits(np.arange(1 << width), range(width)[::-1])
    care = ~np.array(free)[row_of] & (1 << width) - 1
    table = TruthTable(np.array(values)[row_of], width, care)
    return TableFile(table, lines.input_labels(), lines.output_labels(), lines)
