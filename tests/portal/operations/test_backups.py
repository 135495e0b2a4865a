"""Backing up and restoring, and what every release stored."""

import io
import json
import tarfile
from pathlib import Path

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection

from portal.core import documents, integrity
from portal.db.postgres import programs
from portal.files import storage
from portal.models import Document
from portal.operations.watch import Watch
from rehearsal.throwaway import throwaway_server
from tests.support.world import DETAILS, scan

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


@pytest.mark.slow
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
                altered(
                    backup, tmp_path / "a", lambda name, content: b"x" if name == "database.dump" else content
                ),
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


@pytest.mark.slow
def test_a_damaged_stored_file_is_named_and_does_not_cost_the_database(matched, tmp_path, capsys):
    damaged, missing = map(documents.issue, Document.objects.order_by("pk")[:2])
    command("backup", good := tmp_path / "good.tar")
    pdf, stored = (
        storage.read(damaged.sha256),
        [one for one in storage.all_paths() if storage.is_intact(one.name)],
    )
    storage.path_of(damaged.sha256).write_bytes(b"x")
    storage.path_of(missing.sha256).unlink()
    command("backup", tmp_path / "later.tar")
    warnings, before = capsys.readouterr().err, everything()
    assert all(name in warnings for name in (damaged.sha256, damaged.number, missing.number))
    with throwaway_server():
        said = command("restore", tmp_path / "later.tar")
        assert everything() == before and len(storage.all_paths()) == len(stored) - 2
        assert damaged.number in said and "already lost" in said
    # As release 0.1.0 wrote it, with the damaged file inside. This loss is news, and so the exit code is 1.
    spoilt = altered(good, tmp_path / "spoilt.tar", lambda _, content: b"x" if content == pdf else content)
    with throwaway_server():
        with pytest.raises(SystemExit, match="1"):
            command("restore", spoilt)
        assert everything() == before and len(storage.all_paths()) == len(stored) - 1
    assert damaged.sha256 in capsys.readouterr().err


@pytest.mark.slow
def test_a_backup_by_a_later_pg_dump_restores_with_the_servers_own_programs(world, tmp_path, monkeypatch):
    # Like 17 beside a server of 15, it writes an archive that the older pg_restore cannot read, and a new setting.
    (later := tmp_path / "pg_dump").write_text(f"""#!/bin/sh
        [ "$1" = --version ] && echo 'pg_dump (PostgreSQL) 99.1' && exit
        {programs.client("pg_dump", connection.pg_version // 10_000)} "$@"
        for last; do :; done
        sed -i.old -e '1s/^PGDMP./PGDMPz/' -e 's/^SET lock_timeout/SET timeout_of_99/' "${{last#--file=}}"
    """)
    later.chmod(0o700)
    with monkeypatch.context() as environment:
        environment.setenv("JIAOGE_POSTGRES_BIN", str(tmp_path))
        command("backup", tmp_path / "backup.tar")
    before = everything()
    with throwaway_server():
        assert command("restore", tmp_path / "backup.tar").endswith("ok\n")
        assert everything() == before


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
