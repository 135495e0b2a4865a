"""Unpacks the workbook on standard input, and pickles its sheets to standard output.

It runs as a process of its own. calamine allocates the whole rectangle between a sheet's farthest cells, and
aborts when it cannot, so one stray cell in a 5 kB file would otherwise end the web worker.
"""

import io
import pickle
import resource
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum

_MEMORY_BYTES = 4 * 2**30

_Sheets = list[tuple[str, list[list[object]]]]


def _unpack(content: bytes, max_rows: int, max_cells: int) -> tuple[int, int, _Sheets]:
    """The counts of rows and cells, and the sheets if the counts are within the limits."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    row_count = cell_count = 0
    sheets: _Sheets = []
    for index, about in enumerate(workbook.sheets_metadata):
        sheet = workbook.get_sheet_by_index(index) if about.typ == SheetTypeEnum.WorkSheet else None
        if sheet is None or sheet.end is None:
            continue
        row_count += sheet.end[0] + 1
        cell_count += (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if row_count > max_rows or cell_count > max_cells:
            return row_count, cell_count, []
        rows = sheet.to_python(skip_empty_area=False)
        # TRUE must not be taken for 1.
        sheets.append((about.name, [[str(c) if type(c) is bool else c for c in row] for row in rows]))
    return row_count, cell_count, sheets


if __name__ == "__main__":
    for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, _MEMORY_BYTES)):
        # macOS has no limit on address space, and a host may have set a lower one.
        with suppress(ValueError, OSError):
            resource.setrlimit(limit, (value, value))
    pickle.dump(_unpack(sys.stdin.buffer.read(), int(sys.argv[1]), int(sys.argv[2])), sys.stdout.buffer)
