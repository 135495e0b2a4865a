"""Text that would show if anything took it for markup, a template, a formula or a new line."""

import csv
import re
from contextlib import contextmanager
from io import BytesIO, StringIO
from zipfile import ZipFile

from django import forms
from django.db.models.signals import pre_save
from django.urls import resolve

AWKWARD = "=<zq>zq!\"zq!'{zq}%s\r\nZq:\rZq:"
_NAMES = {"name", "name_en", "manufacturer", "address", "contact", "customs_office", "unit"}
# Fields that look like free text, and are read as codes.
_CODES = {"empty_contracts", "places", "code", "indicators", "tax_number"}


def free_text(action):
    return [
        name
        for name, field in action.base_fields.items()
        if type(field) is forms.CharField and name not in _CODES
    ]


class Awkward:
    """Mixed into a world, it begins every free text of every request so, the optional ones too."""

    def request(self, user, route, data=None, **headers):
        if data is not None:
            view = resolve(f"/api/v1/{route}").func
            action = getattr(view.cls, view.actions["post"]).form
            asked = [name for name in free_text(action) if name in data or "board" not in route]
            data = data | {name: AWKWARD + data.get(name, "") for name in asked}
        return super().request(user, route, data, **headers)


@contextmanager
def awkward_names():
    """The same for the names in reference data, which is written directly."""

    def rename(instance, **_):
        for field in instance._meta.fields if instance._meta.model_name != "setting" else ():
            value = getattr(instance, field.attname) if field.name in _NAMES else None
            if isinstance(value, str) and "<zq>" not in value and not field.choices:
                fits = len(AWKWARD + value) <= field.max_length
                setattr(instance, field.name, (AWKWARD if fits else "<zq>") + value)

    pre_save.connect(rename)
    try:
        yield
    finally:
        pre_save.disconnect(rename)


def misread_in_html(html):
    """Where it became a tag, could end an attribute, or was escaped twice."""
    found = re.search(r"""<zq|zq!["']|&amp;lt;zq""", html)
    return found and html[max(found.start() - 80, 0) : found.end() + 20]


def misread(response, body):
    """What a response did to the text, if it did anything."""
    kind = response.get("Content-Type", "")
    name = response.get("Content-Disposition")
    if name and not re.fullmatch(r"""\w+; filename(="[\w .-]+"|\*=utf-8''[\w%.-]+)""", name, re.ASCII):
        return name
    if kind.startswith("text/html"):
        return misread_in_html(body.decode())
    if kind.startswith("text/csv"):
        cells = (cell for row in csv.reader(StringIO(body.decode("utf-8-sig"), newline="")) for cell in row)
        return [cell for cell in cells if cell.lstrip().startswith(("=", "+", "@")) or "&lt;zq" in cell]
    if kind.startswith("text/calendar"):
        return re.findall(rb"\nZq:|\r[^\n]", body)
    if body.startswith(b"PK"):
        archive = ZipFile(BytesIO(body))
        if kind == "application/zip":
            return [name for name in archive.namelist() if not re.fullmatch(r"([\w-]+/)?[\w-]+\.pdf", name)]
        return re.findall(rb"<f[ >]|<zq|&amp;lt;zq", archive.read("xl/worksheets/sheet1.xml"))
    return None
