"""Backing up and restoring, and what every release stored."""

import io
import json
import tarfile
from pathlib import Path

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection

from portal import integrity, storage
from portal.models import Document
from portal.operations.watch import Watch
from portal.services import documents
from rehearsal.throwaway import throwaway_server
from tests.world import DETAILS, scan

pytestmark = pytest.mark.django_db(transaction=True)


def command(*arguments):
    call_command(*map(str, arguments), stdout=(said := io.StringIO()))
    return said.getvalue()


def everything():
    return {model: list(model._base_manager.order_by("pk").values()) for model in apps.get_models()}


def altered(source, target, change):
    with tarfile.open(source) as old, tarfile.open(target, "w") as new:
        for entry in old:
            if (content := change(entry.name, old.extractfile(entry).read())) is not None:
                entry.size = len(content)
                new.addfile(entry, io.BytesIO(content))
    return target


def test_a_backup_restores_whole_or_not_at_all(matched, tmp_path):
    matched.post("0002", "billings/D000001/details/", **DETAILS)
    matched.invoice("D000001", 1000, confirm=False, file=scan())
    notice = documents.issue(Document.objects.earliest("pk"))
    backup, before, pdf = tmp_path / "backup.tar", everything(), storage.path_of(notice.sha256).read_bytes()
    command("backup", backup)
    assert backup.stat().st_mode & 0o777 == 0o600 and list(tmp_path.iterdir()) == [backup]
    for arguments, cause in (
        (("backup", backup), "exists already"),
        (("backup", tmp_path / "no/such.tar"), "No such file"),
        (("restore", backup), "has tables"),
    ):
        with pytest.raises(CommandError, match=cause):
            command(*arguments)

    def later(name, content):
        if name != "manifest.json":
            return content
        return json.dumps(json.loads(content) | {"migrations": [["portal", "9999"]]}).encode()

    with throwaway_server():
        (tmp_path / "short").write_bytes(backup.read_bytes()[:100_000])
        for damaged, cause in (
            (tmp_path / "short", "damaged"),
            (Path(__file__), "not a backup"),
            (
                altered(backup, tmp_path / "a", lambda _, content: b"x" if content == pdf else content),
                "another hash",
            ),
            (
                altered(backup, tmp_path / "b", lambda _, content: None if content == pdf else content),
                "cut short",
            ),
            (altered(backup, tmp_path / "c", later), "later version"),
        ):
            with pytest.raises(CommandError, match=cause):
                command("restore", damaged)
        assert connection.introspection.table_names() == [] == storage.all_paths()
        with pytest.raises(CommandError, match="is empty"):
            command("backup", tmp_path / "nothing.tar")

        assert command("restore", backup).endswith("ok\n")
        assert everything() == before and storage.path_of(notice.sha256).read_bytes() == pdf
        # Business goes on where it stopped.
        matched.at("2025-05-12 16:00")
        assert (matched.moved("proceeds"), integrity.problems()) == (928_800, [])


def test_the_watch_tells_of_a_lost_database_and_of_its_return(world, mailoutbox):
    watch = Watch()
    assert watch.look() == []
    name = connection.settings_dict["NAME"]
    connection.close()
    connection.settings_dict["NAME"] = "no_such_database"
    try:
        assert [alert.name for alert in watch.look()] == ["no_database"]
    finally:
        connection.settings_dict["NAME"] = name
    assert watch.look() == []
    assert [(email.subject.split(" / ")[1], len(email.to)) for email in mailoutbox] == [
        ("Alert: no_database", 2),
        ("Resolved: no_database", 2),
    ]
