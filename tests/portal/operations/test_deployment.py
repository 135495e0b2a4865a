"""No Docker engine is needed: the files are checked, and their commands run against real PostgreSQL and Redis."""

import json
import re
import secrets
import shutil
from contextlib import ExitStack
from http.client import HTTPConnection

import pytest
from django.db import connection

from portal.core import clock, documents
from portal.models import Document, User
from rulebook.text import Text
from tests.support.compose import ASSETS, DOCKERFILE, PACKAGES, ROOT, TEXT, Containers, services
from tests.support.waiting import free_port, wait_until
from tests.support.world import PASSWORD, beijing

pytestmark = pytest.mark.slow

REQUIRED = set(re.findall(r"\$\{(\w+):\?", TEXT))


def test_the_files_have_no_root_user_no_default_secret_and_nothing_unchecked():
    example = dict(re.findall(r"^(\w+)=(.*)", (ROOT / ".env.example").read_text(), re.M))
    assert {"SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD"} <= REQUIRED <= example.keys()
    assert not any(example.values()) and not re.search(r"(KEY|PASSWORD|TOKEN)(:-[^}]|: +[^$ ])", TEXT)
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.M) == ["jiaoge"]
    every = services(dict.fromkeys(REQUIRED, "given"))
    for name, service in every.items():
        assert service.get("user", "jiaoge" if "build" in service else "root") != "root", name
        assert name == "migrate" or service["healthcheck"]["test"], name
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", [])), name
        if "build" in service and name != "migrate":
            assert service["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}
            assert "data:/data" in service["volumes"]
    default = json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.M)[1])
    assert (default[:3], default[-1]) == (every["web"]["command"][:3], every["web"]["command"][-1])
    assert f"postgresql-client-{every['postgres']['image'].split(':')[1]} " in DOCKERFILE
    for_pdfs = re.search(r'^packages="(.*)"', (ROOT / "scripts/system-packages.sh").read_text(), re.M)[1]
    assert set(for_pdfs.split()) <= set(DOCKERFILE.split())
    sent = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M)
    assert "portal" in PACKAGES and {*PACKAGES, *ASSETS, "setup.py"} <= set(sent)
    assert all((ROOT / name).exists() for name in sent)


@pytest.fixture
def containers(transactional_db, tmp_path, settings):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    given = {name: secrets.token_hex(32) for name in (*REQUIRED, "JIAOGE_METRICS_TOKEN")} | {
        "JIAOGE_SITE_URL": "https://delivery.example",
        "EMAIL_URL": f"filemail:///{tmp_path}/mail",
        "JIAOGE_FROM_EMAIL": "portal@delivery.example",
        "JIAOGE_ALERT_EMAIL": "pager@delivery.example",
        "JIAOGE_WEB_PROCESSES": "1",
        "JIAOGE_TICK_SECONDS": "0.5",
        "JIAOGE_SILENT_SECONDS": "3",
    }
    params, redis = connection.get_connection_params(), free_port()
    local = {
        "DATABASE_URL": f"postgres://postgres@/{params['dbname']}",
        "PGHOST": params["host"],
        "REDIS_URL": services(given)["web"]["environment"]["REDIS_URL"].replace(
            "redis:6379", f"127.0.0.1:{redis}"
        ),
        "GRANIAN_HOST": "127.0.0.1",
        "GRANIAN_PORT": str(free_port()),
        "JIAOGE_DATA": str(settings.DATA_DIR),
    }
    made = Containers(given, local, tmp_path)
    with made.up("redis", "--bind", "127.0.0.1", "--port", str(redis)):
        yield made


def fetch(containers, path, **headers):
    link = HTTPConnection("127.0.0.1", int(containers.local["GRANIAN_PORT"]))
    link.request("GET", path, headers={"Host": "delivery.example", **headers})
    response = link.getresponse()
    return response.status, response.headers, response.read().decode()


def test_the_services_of_the_compose_file_run_in_production(containers, tmp_path):
    def emails():
        return "".join(path.read_text() for path in tmp_path.glob("mail/*"))

    assert containers.run("migrate").returncode == 0
    checked = containers.run("migrate", ["jiaoge", "check", "--deploy", "--fail-level", "WARNING"])
    assert checked.returncode == 0, checked.stderr
    User.objects.create_superuser("first", PASSWORD, "DCE")
    documents.file_all(documents.sheet("DCE", "X", "note", Text("Notice"), ["DCE"], []))
    assert not any(containers.is_healthy(name) for name in ("web", "worker", "beat"))

    with ExitStack() as running:
        started = {
            name: running.enter_context(containers.up(name)) for name in ("web", "worker", "beat", "watch")
        }
        wait_until(lambda: all(map(containers.is_healthy, started)))
        # The worker of the close takes no PDFs.
        wait_until(lambda: "No tick is reaching the PDF workers" in emails())
        assert Document.objects.get().sha256 == "" and not containers.is_healthy("pdf-worker")
        running.enter_context(containers.up("pdf-worker"))
        wait_until(lambda: Document.objects.get().sha256 and containers.is_healthy("pdf-worker"))

        status, headers, _ = fetch(containers, "/sign-in/")
        assert (status, headers["Location"]) == (301, "https://delivery.example/sign-in/")
        proxied = {"X-Forwarded-Proto": "https"}
        status, headers, page = fetch(containers, "/sign-in/", **proxied)
        assert status == 200 and "Rehearsal" not in page and "Secure" in headers["Set-Cookie"]
        assert "max-age=31536000" in headers["Strict-Transport-Security"]
        assert "--brand" in fetch(containers, "/static/portal/portal.css", **proxied)[2]
        lines = [json.loads(line) for line in containers.log("web").splitlines()]
        assert {"route": "sign-in/", "status": 200, "request_id": headers["X-Request-Id"]}.items() <= next(
            line for line in lines if line.get("status") == 200
        ).items()

        before = emails().count("To: pager@delivery.example")
        started["beat"].kill()
        token = {"Authorization": f"Bearer {containers.given['JIAOGE_METRICS_TOKEN']}"}
        wait_until(
            lambda: 'jiaoge_alert{name="beat_silent"} 1.0' in fetch(containers, "/metrics", **token)[2]
        )
        assert (
            'jiaoge_request_seconds_count{door="page",status="3xx"} 1.0'
            in fetch(containers, "/metrics", **token)[2]
        )
        # Prometheus calls the container by its name or its address on the compose network.
        for host in ("web:8000", "172.18.0.5:8000"):
            assert fetch(containers, "/metrics", Host=host, **token)[0] == 200
            assert fetch(containers, "/sign-in/", Host=host, **proxied)[0] == 400
        last = re.compile(r"(Alert|Resolved): No tick is reaching the workers")
        wait_until(
            lambda: (
                emails().count("To: pager@delivery.example") > before
                and last.findall(containers.log("watch"))[-1:] == ["Alert"]
            )
        )


def test_no_service_starts_in_production_on_a_rehearsals_database(containers):
    clock.start_rehearsal(beijing("2025-05-08 09:00"))
    with ExitStack() as running:
        started = {name: running.enter_context(containers.up(name)) for name in ("web", "worker", "beat")}
        for name, process in started.items():
            assert process.wait(180) != 0 and "has a rehearsal clock" in containers.log(name), name
