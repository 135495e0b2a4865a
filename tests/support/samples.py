"""The example files, as uploads."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.world import EXAMPLES


def table(text):
    return SimpleUploadedFile("table.csv", text.encode())


def sample(kind):
    return table((EXAMPLES / f"files/{kind}.csv").read_text())


def renumbered(kind, route):
    number = route.split("/")[1]
    return (EXAMPLES / f"files/{kind}.csv").read_text().replace(f"{number[:2]}000001", number)
