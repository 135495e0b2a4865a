"""Finding PostgreSQL's own programs, as the system's package manager or `make run` installed them."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

from portal import fetched

OLDEST_VERSION = 15
# Debian and Homebrew keep each major version in a folder of its own, off the PATH.
_USUAL_PLACES = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "opt/homebrew/opt/postgresql@*/bin",
    "usr/local/opt/postgresql@*/bin",
)


def _candidates(program: str) -> list[Path]:
    if chosen := os.environ.get("JIAOGE_POSTGRES_BIN"):
        return [Path(chosen).resolve()]
    on_path = shutil.which(program)
    return [
        *([Path(on_path).resolve().parent] if on_path else []),
        *(folder for pattern in _USUAL_PLACES for folder in sorted(Path("/").glob(pattern))),
        *([fetched.POSTGRESQL / "bin"] if fetched.is_ready(fetched.POSTGRESQL) else []),
    ]


def major_version(program: Path) -> int:
    try:
        said = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
    except OSError:
        return 0
    return int(found[1]) if (found := re.search(r"PostgreSQL\) (\d+)", said)) else 0


def _installed(program: str) -> dict[int, Path]:
    """Find the folder that has the program, for each major version."""
    return {major_version(folder / program): folder for folder in reversed(_candidates(program))}


def client(program: str, server_version: int) -> Path:
    """Find a client program, of the server's own version if there is one."""
    return clients(program, server_version)[0]


def clients(program: str, server_version: int) -> list[Path]:
    """List each installed version that the server can be reached with, oldest first."""
    installed = sorted(_installed(program).items())
    if usable := [folder / program for major, folder in installed if major >= server_version]:
        return usable
    raise ImproperlyConfigured(
        f"{program} {server_version} is not installed. On Debian it is in postgresql-client-{server_version}."
    )


def find(version: int | None = None) -> Path:
    """Find the folder of one major version's programs, or of the newest."""
    usable = {
        major: folder
        for major, folder in _installed("pg_ctl").items()
        if major >= OLDEST_VERSION and version in (None, major)
    }
    if usable:
        return usable[max(usable)]
    wanted = (
        f"The data folder was made by PostgreSQL {version}, which alone can open it and is not installed."
        if version
        else f"PostgreSQL {OLDEST_VERSION} or later is not installed."
    )
    raise ImproperlyConfigured(
        f"{wanted} Install it with apt-get, Homebrew or conda-forge (the package is postgresql), "
        "name the folder of its pg_ctl in JIAOGE_POSTGRES_BIN, or set DATABASE_URL."
    )
