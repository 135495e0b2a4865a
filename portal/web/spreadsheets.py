"""Downloads that Excel opens with codes intact and no cell that can run as a formula."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from typing import Any

import xlsxwriter
from django.http import FileResponse

from rulebook.calendar import BEIJING


def xlsx_response(
    name: str, rows: Iterable[Sequence[Any]], *, heading_rows: Sequence[int] = (0,)
) -> FileResponse:
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "remove_timezone": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        patterns = {int: "#,##0", Decimal: "#,##0.00", date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm"}
        formats = {kind: book.add_format({"num_format": pattern}) for kind, pattern in patterns.items()}
        for y, row in enumerate(rows):
            for x, value in enumerate(row):
                if type(value) in formats:
                    sheet.write(
                        y,
                        x,
                        value.astimezone(BEIJING) if isinstance(value, datetime) else value,
                        formats[type(value)],
                    )
                elif value is not None:
                    sheet.write_string(y, x, str(value), bold if y in heading_rows else None)
        sheet.set_column(0, 20, 18)
    content.seek(0)
    return FileResponse(content, as_attachment=True, filename=f"{name}.xlsx")
