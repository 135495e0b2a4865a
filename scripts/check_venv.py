"""Exits with 0 if the environment that runs it is whole, and is where it was made. It imports no library."""

import csv
import os
import sys
import sysconfig
from pathlib import Path


def is_whole(metadata: Path) -> bool:
    """Whether a library has all its files. An installer writes its own name after them."""
    with (metadata / "RECORD").open(encoding="utf-8", newline="") as record:
        names = [row[0] for row in csv.reader(record) if row and not row[0].endswith(".pyc")]
    return (metadata / "INSTALLER").exists() and all(
        os.path.exists(f"{metadata.parent}/{name}") for name in names
    )


def is_in_place(venv: Path) -> bool:
    """Whether the environment is where it was made. After a move or a copy, its scripts name another Python."""
    scripts = [venv / "bin" / name for name in ("pip", "jiaoge")]
    return all(bytes(venv / "bin/python") in script.read_bytes() for script in scripts if script.exists())


if __name__ == "__main__":
    venv = Path(".venv").absolute()
    libraries = Path(sysconfig.get_path("purelib")).glob("*.dist-info")
    is_own = Path(sys.prefix) == venv and sys.version_info >= (3, 11)
    sys.exit(0 if is_own and is_in_place(venv) and all(map(is_whole, libraries)) else 1)
