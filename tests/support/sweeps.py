"""Checks that are made of every list, download and kind of document."""

import csv
import re
from io import BytesIO, StringIO

from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from portal.core import documents
from portal.models import Document
from tests.support.awkward import AWKWARD, misread, misread_in_html
from tests.support.pages import signed_in


def documents_that_keep_text_as_text():
    """Those kinds of document that hold any of it. One of each is printed and read back."""
    kinds = {}
    for document in Document.objects.order_by("pk"):
        html = documents.html_of(document)
        assert not misread_in_html(html), document.kind
        if "&lt;zq&gt;" in html:
            kinds[document.kind] = document
    for document in kinds.values():
        pdf = download(signed_in(document.exchange_id), document.get_absolute_url())
        printed = "".join(PdfReader(BytesIO(pdf)).pages[-1].extract_text().split())
        assert AWKWARD.split()[0] in printed, document.kind
    return set(kinds)


def download(client, url, **query):
    response = client.get(url, query)
    body = response.getvalue()
    assert response.status_code == 200 and not misread(response, body), url
    return body


def lists_that_sort_search_and_export(client, urls):
    tried = 0
    for url in urls:
        page = client.get(url).text
        if "export=xlsx" in page and "sort=" in page:
            tried += 1
            for column in re.findall(r"sort=([\w-]+)", page):
                assert client.get(url, {"sort": column}).status_code == 200, (url, column)
            nothing = client.get(url, {"q": f"zzz\0{AWKWARD}"}).text
            assert "Nothing matches" in nothing and not misread_in_html(nothing), url
            book, text = (download(client, url, export=form) for form in ("xlsx", "csv"))
            sheet = CalamineWorkbook.from_filelike(BytesIO(book)).get_sheet_by_index(0).to_python()
            rows = list(csv.reader(StringIO(text.decode("utf-8-sig"), newline="")))
            assert len(sheet) == len(rows) > 1 and sheet[0] == rows[0], url
            assert not re.search(rb"</\w+>|&#?\w+;|object at", text), url
        elif "export=xlsx" in page:
            download(client, url, export="xlsx")
            download(client, url, export="csv")
    return tried
