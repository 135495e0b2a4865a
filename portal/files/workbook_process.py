"""Unpacks the xls, xlsb or ods on standard input, and pickles its sheets to standard output.

It runs as a process of its own, with limits on memory and time. The libraries trust the sizes that a file
declares, and calamine aborts when it cannot allocate them, which would otherwise end the web worker.
"""

import io
import pickle
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any


def _xls(content: bytes) -> Iterator[dict[str, Any]]:
    """Read the sheets of an xls file. A number comes with its format, as a pair."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    formats = [
        getattr(book.format_map.get(style.format_key), "format_str", "") or "" for style in book.xf_list
    ]

    def value_of(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell.value, "yyyy-mm-dd"
        if cell.ctype == xlrd.XL_CELL_NUMBER and "%" in "".join(formats[cell.xf_index :][:1]):
            return cell.value, formats[cell.xf_index]
        return cell.value

    for sheet in book.sheets():
        used = [index for index in range(sheet.nrows) if set(sheet.row_values(index)) - {""}]
        hidden = [index for index, row in sheet.rowinfo_map.items() if row.hidden]
        yield {
            "name": sheet.name,
            "rows": [(index + 1, list(map(value_of, sheet.row(index)))) for index in used],
            "hidden": [index + 1 for index in (used if sheet.visibility else hidden)],
            "merged": [(range(top + 1, end + 1), range(*across)) for top, end, *across in sheet.merged_cells],
            "from_1904": bool(book.datemode),
        }


def _other(content: bytes) -> Iterator[dict[str, Any]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for index, about in enumerate(book.sheets_metadata):
        if about.typ == SheetTypeEnum.WorkSheet:
            rows = enumerate(book.get_sheet_by_index(index).to_python(skip_empty_area=False), 1)
            # TRUE must not be taken for 1.
            used = [
                (n, [str(c) if type(c) is bool else c for c in row]) for n, row in rows if set(row) - {""}
            ]
            yield {"name": about.name, "rows": used, "hidden": [], "merged": [], "from_1904": False}


if __name__ == "__main__":
    memory_bytes, seconds = map(int, sys.argv[1:])
    bounds = {resource.RLIMIT_CORE: 0, resource.RLIMIT_AS: memory_bytes, resource.RLIMIT_CPU: seconds}
    for limit, value in bounds.items():
        # macOS has no limit on address space, and a host may have set a lower one.
        with suppress(ValueError, OSError):
            resource.setrlimit(limit, (value, value))
    given = sys.stdin.buffer.read()
    pickle.dump(list(_other(given) if given.startswith(b"PK") else _xls(given)), sys.stdout.buffer)
