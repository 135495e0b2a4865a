"""Writes this version's fixtures: `python -m tests.releases.keep`. Those of a release are never written again."""

import gzip
import json
import os
import tempfile
from datetime import timedelta
from importlib.metadata import version
from pathlib import Path

import django

FOLDER = Path(__file__).parent


def holdings():
    """What no migration may lose, read through the API as exchange staff."""
    from django.test import override_settings
    from rest_framework.test import APIClient

    from portal.models import User

    client, found = APIClient(), {}
    with override_settings(ALLOWED_HOSTS=["testserver"]):
        for name in ("exchange", "zce"):
            client.force_authenticate(User.objects.get(username=name))
            for route in ("entries", "receipts", "deliveries", "documents", "invoices", "load-outs"):
                answer = client.get(f"/api/v1/{route}/?limit=1000").json()
                assert answer["next"] is None
                found[f"{name} {route}"] = answer["results"]
    return found


def main():
    from delivery.models import MatchRun
    from portal.core import clock, documents, steps
    from portal.models import Document, User
    from portal.operations import backups
    from rehearsal import demo
    from rehearsal.player import play
    from rehearsal.throwaway import empty_database, throwaway_server
    from rulebook.matching import MATCHER_VERSION, Snapshot, match

    (release := FOLDER / version("jiaoge")).mkdir()
    with throwaway_server(), empty_database(), tempfile.TemporaryDirectory() as scratch:
        play(demo.SCENARIO, password=demo.PASSWORD)
        steps.advance(by=User.objects.get(username="exchange"), to=clock.now() + timedelta(days=1))
        documents.issue(Document.objects.filter(kind="delivery_notice").earliest("pk"))
        backups.back_up(Path(scratch, "backup.tar"))
        (release / "backup.tar.gz").write_bytes(gzip.compress(Path(scratch, "backup.tar").read_bytes()))
        answers = {}
        for run in MatchRun.objects.order_by("pk"):
            (release / f"snapshot-{run.number}.json").write_text(run.snapshot)
            outcome = match(Snapshot.from_json(json.loads(run.snapshot)))
            answers[run.number] = [one.to_json() for one in outcome.matches]
        expected = {"matcher_version": MATCHER_VERSION, "matches": answers, "holdings": holdings()}
        (release / "expected.json.gz").write_bytes(gzip.compress(json.dumps(expected).encode()))


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    django.setup()
    main()
