"""The pages of a firm's files."""

from collections import defaultdict
from io import BytesIO
from typing import Any

import django_tables2 as tables
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from portal import files
from portal.core.permissions import Permission
from portal.files import templates
from portal.files.words import Choice
from portal.formatting import figure, sentence
from portal.models import Upload
from portal.uploads import forms, importers, imports, progress, staleness
from portal.web.actions import button, signed_in, visible
from portal.web.lists import Figure, ListPage, Status, number_column
from rulebook.products import bilingual
from rulebook.text import Text

_SHOWN_LINES = 500
_SHOWN_RANGES = 20


def template_file(request: Any, kind: str) -> FileResponse:
    importer = importers.offered(signed_in(request, Permission.SEND_FILES)).get(kind)
    if not importer:
        raise Http404
    content = BytesIO(templates.template(importer.kind))
    return FileResponse(content, as_attachment=True, filename=f"{importer.kind.title}.xlsx")


def _cell(column: files.Column, line: importers.Line) -> str:
    if (value := line.get(column.name)) is None:
        return sentence(meaning) if (meaning := line.get("empty", {}).get(column.name)) else "—"
    if isinstance(column.read, Choice):
        english, chinese, *_others = column.read.spellings[value]
        return str(bilingual(chinese, english))
    return figure(value) if column.units else str(value)


def _ranges(rows: list[int]) -> str:
    """Row numbers, with each run written as its ends: 2–5, 9."""
    runs: list[list[int]] = []
    for row in sorted(set(rows)):
        if runs and runs[-1][-1] == row - 1:
            runs[-1][1:] = [row]
        else:
            runs.append([row])
    shown = ["–".join(map(str, run)) for run in runs[:_SHOWN_RANGES]]
    return ", ".join([*shown, "…"] if len(runs) > _SHOWN_RANGES else shown)


def _grouped(warnings: list[dict[str, Any]]) -> list[tuple[str, str]]:
    """Each query once, with the rows that it is about."""
    rows: dict[str, list[int]] = defaultdict(list)
    for warning in warnings:
        rows[sentence(warning["message"])] += [warning["row"]] if warning["row"] else []
    return [(_ranges(numbers), message) for message, numbers in rows.items()]


def _says_something(column: files.Column, line: importers.Line) -> bool:
    meaning = line.get("empty", {}).get(column.name)
    return line.get(column.name) is not None or meaning not in (None, importers.NOT_GIVEN.to_json())


def upload(request: HttpRequest, number: str) -> HttpResponse:
    user = signed_in(request, Permission.SEND_FILES)
    row = visible(Upload, user, number)
    importer = importers.IMPORTERS[row.kind]
    lines = [] if row.is_queued or row.problems else row.preview["lines"]
    shown = lines[:_SHOWN_LINES]
    # Positions and quotes have a table of their own.
    columns = [] if importer.feeds_close else importer.kind.columns
    columns = [column for column in columns if any(_says_something(column, line) for line in shown)]
    titles = {column.name: column.title for column in importer.kind.columns}
    is_ready = row.state == Upload.State.READY
    earlier = row.loaded_before() if is_ready else None
    warnings = [] if row.is_queued or row.problems else row.preview.get("warnings", [])
    queried = {warning["row"] for warning in warnings if warning["row"]}
    # Where the very same rows were loaded since, the page asks whether they are meant to count twice.
    is_stale = is_ready and not (earlier and importer.adds_up) and bool(staleness.overtaken(row))
    context = {
        "upload": row,
        "percent": progress.percent_done(row),
        "columns": columns,
        "lines": [
            {
                **line,
                "cells": [(column, _cell(column, line), line.get(column.name) is None) for column in columns],
                "is_queried": line.get("row") in queried,
            }
            for line in shown
        ],
        "has_meanings": any(column.name in line.get("empty", ()) for line in shown for column in columns),
        "queries": _grouped(warnings),
        "stale": is_stale and staleness.STALE,
        "was_stale": any(one["message"] == staleness.STALE.to_json() for one in row.problems),
        "more": shown and len(lines) - len(shown) + row.preview.get("more", 0),
        "skipped": row.preview["skipped"][:_SHOWN_LINES],
        "problems": [{**one, "column": titles.get(one["column"], "")} for one in row.problems],
        "earlier": earlier,
        "repeat": earlier and imports.repeat_text(earlier),
        "adds_up": importer.adds_up,
        "intro": importer.intro,
        "warning": importer.warning(user),
    }
    return render(request, "portal/upload.html", context)


class UploadTable(tables.Table):
    number = number_column()
    kind = tables.Column()
    name = tables.Column(default="API")
    day = tables.Column()
    row_count = Figure(_("Row count"), accessor="preview__rows", orderable=False)
    user = tables.Column()
    state = Status()
    loaded_at = tables.Column()


class UploadList(ListPage):
    model = Upload
    table = UploadTable
    title = Text("Files")
    empty = Text("No files yet. Each kind has a template to download, and you see a preview before it loads.")
    permission = Permission.SEND_FILES
    related = ["user"]
    search = ["name", "kind"]
    filters = ["state"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, forms.SendFile, "upload-new")
