"""Prints the parts that do not work on this machine. With --fetch, it fetches them from conda-forge instead."""

import fcntl
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

from portal import fetched
from portal.db.postgres import programs
from scripts import fonts

CACHE = fetched.HOME / "cache"
_NOBODY = 65534


def postgresql_fault() -> str:
    try:
        folder = programs.find()
    except ImproperlyConfigured as error:
        return str(error)
    try:
        # PostgreSQL refuses to run as root, so root starts it as another user.
        user = None if os.geteuid() else _NOBODY
        for program in ("initdb", "postgres"):
            subprocess.run(
                [folder / program, "--version"], cwd="/", user=user, capture_output=True, check=True
            )
    except PermissionError:
        return (
            f"PostgreSQL runs as an ordinary user, who may not enter {folder}. Move it, or do not use root."
        )
    except (OSError, subprocess.CalledProcessError) as error:
        return str(error)
    return ""


def pdf_fault() -> str:
    """Say why PDFs cannot be printed. A new process tries, as one cannot load two libraries of the same name."""
    tried = subprocess.run(
        [sys.executable, "-m", "scripts.fonts"], capture_output=True, text=True, errors="replace"
    )
    return (tried.stderr.strip().splitlines() or ["WeasyPrint crashed."])[-1] if tried.returncode else ""


@dataclass(frozen=True)
class Part:
    title: str
    folder: Path
    packages: tuple[str, ...]
    # Says why the part does not work, or nothing if it does.
    fault: Callable[[], str]
    finish: Callable[[Path], None] = lambda folder: None


# A data folder opens only with the major version that made it, so that version is fixed.
POSTGRESQL = Part("PostgreSQL", fetched.POSTGRESQL, ("postgresql 17.*",), postgresql_fault)
PDF = Part(
    "Pango and a Chinese font", fetched.PDF, ("pango", "font-ttf-noto-cjk"), pdf_fault, fonts.fix_weights
)


def lacking() -> list[Part]:
    if (
        (chosen := os.environ.get("JIAOGE_POSTGRES_BIN"))
        and not os.environ.get("DATABASE_URL")
        and postgresql_fault()
    ):
        sys.exit(
            f"JIAOGE_POSTGRES_BIN names {chosen}, which has no working PostgreSQL {programs.OLDEST_VERSION} or later. "
            "Correct it or unset it."
        )
    return [part for part in ([PDF] if os.environ.get("DATABASE_URL") else [POSTGRESQL, PDF]) if part.fault()]


def _remove(*folders: Path) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def _download(part: Part) -> None:
    """Download the part in a process of its own, which Ctrl-C ends at once."""
    command = [sys.executable, "-m", "scripts.conda_forge", str(part.folder), str(CACHE), *part.packages]
    if subprocess.run(command).returncode:
        raise OSError("The download did not finish.")


def fetch(part: Part) -> None:
    """Install the part and then mark its folder as ready. An interrupted install is redone from the cache."""
    print(f"Fetching {part.title} from conda-forge into {part.folder}…", flush=True)
    if fetched.is_ready(part.folder):
        # It was whole and has stopped working. The cache shares its files, and so its damage.
        _remove(CACHE)
    (part.folder / "installed").unlink(missing_ok=True)
    _remove(part.folder)
    _download(part)
    try:
        part.finish(part.folder)
        (part.folder / "installed").write_bytes(bytes(part.folder))
        if fault := part.fault():
            raise OSError(f"The fetched build does not work here: {fault}")
    except OSError:
        _remove(part.folder, CACHE)
        raise


def fetch_lacking() -> None:
    with Path(__file__).open() as turn:
        # A second make waits, and then finds nothing lacking.
        fcntl.flock(turn, fcntl.LOCK_EX)
        for part in lacking():
            try:
                fetch(part)
            except OSError as error:
                sys.exit(
                    f"Jiaoge could not get {part.title}. {error}\n"
                    "Check the network (HTTPS_PROXY names a proxy) and that 1.5 GB is free, then run make again.\n"
                    f"Or ask an administrator to install {part.title}: docs/operators/install.md names the packages."
                )


if __name__ == "__main__":
    try:
        if sys.argv[1:] == ["--fetch"]:
            fetch_lacking()
        else:
            print(*(part.folder.name for part in lacking()))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run make again to carry on.")
