"""A backup is one tar file: `manifest.json`, `database.dump` from pg_dump, and `files/` named by their SHA-256."""

import hashlib
import json
import os
import shutil
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from psycopg.conninfo import make_conninfo

from portal import storage
from portal.postgres import programs

FORMAT = 1
MANIFEST, DUMP, FILES = "manifest.json", "database.dump", "files/"


class BackupError(Exception):
    """Nothing was changed."""


def _run(program: str, *arguments: str) -> None:
    params: dict[str, Any] = connection.get_connection_params()
    # In the environment, where other users cannot read it.
    secret = {"PGPASSWORD": password} if (password := params.pop("password", "")) else {}
    address = make_conninfo(**{name: value for name, value in params.items() if type(value) in (str, int)})
    major = connection.pg_version // 10_000  # type: ignore[attr-defined]
    command = [str(programs.client(program, major)), "--no-owner", "--no-privileges", "--no-password"]
    done = subprocess.run(
        [*command, "--dbname", address, *arguments], env=os.environ | secret, capture_output=True, text=True
    )
    if done.returncode:
        raise BackupError(done.stderr.strip())


def _digest(file: Any) -> str:
    return hashlib.file_digest(file, "sha256").hexdigest()


def back_up(target: Path) -> int:
    """Safe while the portal runs: a file is stored before the row that names it, and is never removed."""
    if target.exists():
        raise BackupError(f"{target} exists already. Choose another name.")
    if not (migrations := sorted(MigrationRecorder(connection).applied_migrations())):
        raise BackupError("The database is empty. Check DATABASE_URL and JIAOGE_DATA.")
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".backup-") as folder:
        dump, draft = Path(folder, DUMP), Path(folder, "draft")
        _run("pg_dump", "--format=custom", f"--file={dump}")
        files = storage.all_paths()
        with dump.open("rb") as file:
            facts = {"format": FORMAT, "version": version("jiaoge"), "sha256": _digest(file)}
        manifest = json.dumps(facts | {"files": len(files), "migrations": migrations}).encode()
        draft.touch(0o600)
        with draft.open("wb") as file:
            with tarfile.open(fileobj=file, mode="w") as archive:
                _add(archive, MANIFEST, BytesIO(manifest), len(manifest))
                for name, path in [(DUMP, dump), *((FILES + one.name, one) for one in files)]:
                    with path.open("rb") as content:
                        _add(archive, name, content, path.stat().st_size)
            file.flush()
            os.fsync(file.fileno())
        draft.rename(target)
    return len(files)


def _add(archive: tarfile.TarFile, name: str, content: IO[bytes], size: int) -> None:
    entry = tarfile.TarInfo(name)
    entry.size, entry.mode = size, 0o600
    archive.addfile(entry, content)


def _content(archive: tarfile.TarFile, entry: str | tarfile.TarInfo) -> IO[bytes]:
    if not (file := archive.extractfile(entry)):
        raise KeyError(entry)
    return file


@contextmanager
def _checked(source: Path) -> Iterator[tuple[tarfile.TarFile, list[tarfile.TarInfo]]]:
    """The archive and its stored files, once all of it has been read and found whole."""
    try:
        with tarfile.open(source) as archive:
            manifest = json.load(_content(archive, MANIFEST))
            known = MigrationLoader(None).disk_migrations
            if manifest["format"] != FORMAT or any(tuple(one) not in known for one in manifest["migrations"]):
                raise BackupError(
                    f"{source} was made by a later version, {manifest['version']}. Upgrade first."
                )
            files = [entry for entry in archive if entry.name.startswith(FILES)]
            hashes: list[tuple[Any, str]] = [
                (DUMP, manifest["sha256"]),
                *((one, one.name.removeprefix(FILES)) for one in files),
            ]
            for entry, expected in hashes:
                if _digest(_content(archive, entry)) != expected:
                    raise BackupError(
                        f"{source} is damaged: {getattr(entry, 'name', entry)} has another hash."
                    )
            if len(files) != manifest["files"]:
                raise BackupError(f"{source} is cut short: it has {len(files)} of {manifest['files']} files.")
            yield archive, files
    except (tarfile.TarError, EOFError, KeyError, TypeError, ValueError) as error:
        raise BackupError(
            f"{source} is damaged, or is not a backup of Jiaoge ({error}).".replace("\n", " ")
        ) from None


def restore(source: Path) -> int:
    """Into an empty database only, so that it can overwrite nothing. An older backup is then migrated."""
    if connection.introspection.table_names():
        raise BackupError("The database has tables. Restore into an empty one, before `migrate`.")
    with _checked(source) as (archive, files), tempfile.NamedTemporaryFile(dir=storage.folder()) as dump:
        for entry in files:
            storage.store(_content(archive, entry).read())
        shutil.copyfileobj(_content(archive, DUMP), dump)
        dump.flush()
        _run("pg_restore", "--single-transaction", dump.name)
    call_command("migrate", verbosity=0)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    return len(files)
