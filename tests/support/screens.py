"""What walks in a browser check on a screen, and read from a download."""

from pathlib import Path

from pypdf import PdfReader


def download(desk, link):
    with desk.page.expect_download() as started:
        desk.follow(link)
    path = Path(started.value.path())
    return path, "".join(page.extract_text() for page in PdfReader(path).pages)


def fits(phone):
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 375
    return phone
