"""The real web server, spoken to byte by byte."""

import json
import socket
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPResponse

import pytest
from django.conf import settings
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.db import connection

from portal.core import documents
from portal.files import storage
from portal.models import ApprovalPolicy, Document, RequestCount, User
from rehearsal import processes
from rulebook.text import Text
from tests.support.waiting import free_port, wait_until
from tests.support.world import PASSWORD

pytestmark = pytest.mark.slow


class Server:
    def __init__(self):
        self.port = free_port()

    def open(self, line, *headers, body=b""):
        link = socket.create_connection(("127.0.0.1", self.port), timeout=120)
        link.sendall("\r\n".join([f"{line} HTTP/1.1", "Host: 127.0.0.1", *headers, "", ""]).encode() + body)
        return link

    def ask(self, line, *headers, body=b""):
        with self.open(line, *headers, body=body) as link, HTTPResponse(link) as response:
            response.begin()
            return response.status, response.read().decode()

    def is_up(self):
        with suppress(OSError):
            return self.ask("GET /healthz")[0] == 200


@pytest.fixture
def server(transactional_db):
    server = Server()
    with processes.running(processes.web(server.port), env={"JIAOGE_PROXIES": "1"}):
        wait_until(server.is_up)
        yield server


def sign_in(world, name, role):
    world.user(name, "0001", role)
    # The server does not have the tests' quick hasher.
    User.objects.filter(username=name).update(password=PBKDF2PasswordHasher().encode(PASSWORD, "s" * 22))
    return f"Authorization: Basic {b64encode(f'{name}:{PASSWORD}'.encode()).decode()}"


def test_the_web_server_takes_only_whole_requests_and_believes_only_its_proxy(server, world):
    """One test, since to start the server costs more than all that it is asked."""
    manager, as_json = sign_in(world, "manager", "member_admin"), "Content-Type: application/json"
    post, body = (
        "POST /api/v1/approval-policy/",
        json.dumps({"declarations": True, "transfers": True}).encode(),
    )
    assert server.ask(post, manager, as_json, f"Content-Length: {len(body)}", body=body)[0] == 201
    chunks = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
    for line in (post, "POST /sign-in/"):
        status, answer = server.ask(line, manager, as_json, "Transfer-Encoding: chunked", body=chunks)
        assert status == 411 and "Content-Length" in json.loads(answer)["errors"][0]["message"]
    # A sender that goes away in the middle of its body.
    form = "Content-Type: application/x-www-form-urlencoded"
    with server.open(post, manager, form, "Content-Length: 32", body=b"declarations=true") as link:
        wait_until(lambda: sum(RequestCount.objects.values_list("requests", flat=True)) == 2)
        link.shutdown(socket.SHUT_WR)
        link.recv(1)

    for forwarded in (
        ("X-Forwarded-For: 192.0.2.1", "X_Forwarded_For: 192.0.2.66"),
        ("X-Forwarded-For: 192.0.2.66, 192.0.2.2:50412",),
        ("X-Forwarded-For: [2001:db8::1]:50412",),
    ):
        assert server.ask("GET /api/v1/public/timetables/?q=玉米", *forwarded)[0] in (200, 400)
    callers = set(RequestCount.objects.filter(caller__startswith="public").values_list("caller", flat=True))
    assert callers == {"public 192.0.2.1", "public 192.0.2.2", "public 2001:db8::"}

    # More downloads are abandoned than there are threads.
    documents.file_all(documents.sheet("DCE", "X", "note", Text("Notice"), ["0001"], []))
    Document.objects.update(sha256=storage.store(bytes(40 * 2**20)))
    for _ in range(settings.WEB_THREADS + 1):
        with server.open("GET /api/v1/documents/N000001/pdf/", manager) as link:
            assert link.recv(12) == b"HTTP/1.1 200"
    storage.path_of(Document.objects.get().sha256).unlink()

    with ThreadPoolExecutor(40) as callers, connection.cursor() as cursor:
        assert all(callers.map(lambda _: server.is_up(), range(120)))
        cursor.execute("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()")
        assert cursor.fetchone()[0] <= settings.WEB_THREADS + 1
    assert list(ApprovalPolicy.objects.values_list("declarations", "transfers")) == [(True, True)]
