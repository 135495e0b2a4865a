"""Opening pages as a user."""

import csv
from io import StringIO

from django.test import Client

from portal.models import User
from portal.web import routes


def all_routes():
    for address, pattern in routes.all_routes():
        if not address.startswith("/admin/") and pattern.name not in ("api-missing", "sign-out", "language"):
            yield address.removeprefix("/")


def lists():
    return [f"/{route}" for route in all_routes() if "<" not in route]


def signed_in(username, language="en"):
    client = Client(headers={"Accept-Language": language})
    if username:
        client.force_login(User.objects.get(username=username))
    return client


def content(response):
    return b"".join(response.streaming_content)


def csv_rows(response):
    raw = content(response)
    assert raw.startswith(b"\xef\xbb\xbf") and raw.endswith(b"\r\n")
    return list(csv.reader(StringIO(raw.decode("utf-8-sig"), newline="")))
