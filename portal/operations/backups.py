"""A backup is one tar file: `manifest.json`, `database.dump` from pg_dump, and `files/` named by their SHA-256."""

import hashlib
import json
import logging
import os
import shutil
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from portal.core import integrity
from portal.db.postgres import dumps
from portal.files import storage
from portal.operations import production

logger = logging.getLogger(__name__)
FORMAT = 1
MANIFEST = "manifest.json"
DUMP = "database.dump"
FILES = "files/"


class BackupError(Exception):
    """Nothing was changed."""


def _digest(file: Any) -> str:
    return hashlib.file_digest(file, "sha256").hexdigest()


def back_up(target: Path, warn: Callable[[str], None] = logger.warning) -> int:
    """Write the archive, read it back, and give its number of stored files. A damaged one is left out and named.

    Safe while the portal runs: a file is stored before the row that names it, and is never removed.
    """
    if target.exists():
        raise BackupError(f"{target} exists already. Choose another name.")
    if not (migrations := sorted(MigrationRecorder(connection).applied_migrations())):
        raise BackupError("The database is empty. Check DATABASE_URL and JIAOGE_DATA.")
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".backup-") as folder:
        dump = Path(folder, DUMP)
        draft = Path(folder, "draft")
        count = 0
        dumps.write(dump)
        draft.touch(0o600)
        with draft.open("wb") as file:
            with tarfile.open(fileobj=file, mode="w") as archive, dump.open("rb") as database:
                facts = {"format": FORMAT, "version": version("jiaoge"), "sha256": _digest(database)}
                database.seek(0)
                _add(archive, DUMP, database, dump.stat().st_size)
                for path in storage.all_paths():
                    if (content := storage.intact_content(path.name)) is None:
                        warn(f"{path} is damaged or cannot be read, and is left out.")
                        continue
                    _add(archive, FILES + path.name, BytesIO(content), len(content))
                    count += 1
                for problem in (lost := _lost_files()):
                    warn(problem)
                manifest = json.dumps(
                    facts | {"files": count, "migrations": migrations, "lost": lost}
                ).encode()
                _add(archive, MANIFEST, BytesIO(manifest), len(manifest))
            file.flush()
            os.fsync(file.fileno())
        with _checked(draft):
            draft.rename(target)
    return count


def _lost_files() -> list[str]:
    """List the missing or damaged files. Just before an upgrade the tables are older, and none is listed."""
    return list(integrity.files_have_their_hashes()) if production.is_migrated() else []


def _add(archive: tarfile.TarFile, name: str, content: IO[bytes], size: int) -> None:
    entry = tarfile.TarInfo(name)
    entry.size = size
    entry.mode = 0o600
    archive.addfile(entry, content)


def _content(archive: tarfile.TarFile, entry: str | tarfile.TarInfo) -> IO[bytes]:
    if not (file := archive.extractfile(entry)):
        raise KeyError(entry)
    return file


@contextmanager
def _checked(source: Path) -> Iterator[tuple[tarfile.TarFile, dict[str, Any]]]:
    """Open the archive with its manifest, after checking that it is complete and its database whole."""
    try:
        with tarfile.open(source) as archive:
            manifest = json.load(_content(archive, MANIFEST))
            known = MigrationLoader(None).disk_migrations
            if manifest["format"] != FORMAT or any(tuple(one) not in known for one in manifest["migrations"]):
                raise BackupError(
                    f"{source} was made by a later version, {manifest['version']}. Upgrade first."
                )
            if _digest(_content(archive, DUMP)) != manifest["sha256"]:
                raise BackupError(f"{source} is damaged: {DUMP} has another hash.")
            if (count := len(_stored_files(archive))) != manifest["files"]:
                raise BackupError(f"{source} is cut short: it has {count} of {manifest['files']} files.")
            yield archive, manifest
    except (tarfile.TarError, EOFError, KeyError, TypeError, ValueError) as error:
        raise BackupError(
            f"{source} is damaged, or is not a backup of Jiaoge ({error}).".replace("\n", " ")
        ) from None


def _stored_files(archive: tarfile.TarFile) -> list[tarfile.TarInfo]:
    return [entry for entry in archive if entry.name.startswith(FILES)]


def lost_before(source: Path) -> list[str]:
    """What the audit said of files that were already lost when the backup was made."""
    with _checked(source) as (_, manifest):
        return list(manifest.get("lost", []))


def restore(source: Path, warn: Callable[[str], None] = logger.warning) -> int:
    """Restore into an empty database, migrate it, and give the number of stored files.

    A damaged stored file is left out and named, so that it does not cost the database.
    """
    if connection.introspection.table_names():
        raise BackupError("The database has tables. Restore into an empty one, before `migrate`.")
    count = 0
    with _checked(source) as (archive, _), tempfile.NamedTemporaryFile(dir=storage.folder()) as dump:
        for entry in _stored_files(archive):
            if FILES + storage.digest_of(content := _content(archive, entry).read()) == entry.name:
                storage.store(content)
                count += 1
            else:
                warn(f"{entry.name} has another hash, and is left out.")
        shutil.copyfileobj(_content(archive, DUMP), dump)
        dump.flush()
        dumps.load(Path(dump.name))
    call_command("migrate", verbosity=0)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    return count
