"""Dumping the database and loading a dump, also where PostgreSQL's programs are of a later version than the server."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from django.db import connection
from psycopg.conninfo import make_conninfo

from portal.db.postgres import programs

_NO_OWNERS = ("--no-owner", "--no-privileges")
_SETTING = re.compile(rb"SET (\w+) = .*;\n")


class DumpError(Exception):
    """What one of PostgreSQL's programs said when it failed."""


def _server_version() -> int:
    return int(connection.pg_version // 10_000)  # type: ignore[attr-defined]


def _run(program: Path, *arguments: str, connected: bool = True) -> None:
    params: dict[str, Any] = connection.get_connection_params()
    # In the environment, where other users cannot read it.
    secret = {"PGPASSWORD": password} if (password := params.pop("password", "")) else {}
    address = make_conninfo(**{name: value for name, value in params.items() if type(value) in (str, int)})
    to_server = ["--no-password", "--dbname", address] if connected else []
    done = subprocess.run(
        [program, *to_server, *arguments], env=os.environ | secret, capture_output=True, text=True
    )
    if done.returncode:
        raise DumpError(done.stderr.strip())


def write(target: Path) -> None:
    """Dump the database. A later pg_dump writes SQL, since the server's pg_restore could not read its archive."""
    pg_dump = programs.client("pg_dump", _server_version())
    form = "custom" if programs.major_version(pg_dump) == _server_version() else "plain"
    _run(pg_dump, *_NO_OWNERS, f"--format={form}", f"--file={target}")


def _write_as_sql(archive: Path, script: Path) -> None:
    """Turn an archive into SQL, with the oldest pg_restore that can read it."""
    said = ""
    for pg_restore in programs.clients("pg_restore", _server_version()):
        try:
            return _run(pg_restore, *_NO_OWNERS, f"--file={script}", str(archive), connected=False)
        except DumpError as error:
            said = str(error)
    raise DumpError(f"{said}\nInstall a pg_restore as new as the pg_dump that made the backup.")


def _for_this_server(lines: Iterable[bytes]) -> Iterator[bytes]:
    """Leave out the opening settings that the server does not have, such as 17's `transaction_timeout`."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT name FROM pg_settings")
        known = {name.encode() for (name,) in cursor.fetchall()}
    opening = True
    for line in lines:
        opening = opening and not line.startswith(b"CREATE ")
        if not (opening and (setting := _SETTING.fullmatch(line)) and setting[1] not in known):
            yield line


def load(dump: Path) -> None:
    """Load all of a dump, or nothing."""
    psql = programs.client("psql", _server_version())
    with tempfile.TemporaryDirectory(dir=dump.parent) as folder:
        sql = dump
        script = Path(folder, "script")
        with dump.open("rb") as file:
            if file.read(5) == b"PGDMP":
                _write_as_sql(dump, sql := Path(folder, "sql"))
        with sql.open("rb") as lines, script.open("wb") as file:
            file.writelines(_for_this_server(lines))
        _run(
            psql,
            "--no-psqlrc",
            "--quiet",
            "--single-transaction",
            "--set=ON_ERROR_STOP=1",
            f"--file={script}",
        )
