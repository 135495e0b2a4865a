"""Stored files, named by their SHA-256 so that none can change."""

from hashlib import sha256
from pathlib import Path

from django.conf import settings

from portal.datafolder import write_once


def folder() -> Path:
    (path := Path(settings.DATA_DIR, "files")).mkdir(parents=True, exist_ok=True)
    return path


def all_paths() -> list[Path]:
    """Without the drafts of files that are being written."""
    return sorted(folder().glob("??/" + "[0-9a-f]" * 64))


def path_of(digest: str) -> Path:
    return Path(settings.DATA_DIR, "files", digest[:2], digest)


def digest_of(content: bytes) -> str:
    return sha256(content).hexdigest()


def store(content: bytes) -> str:
    digest = digest_of(content)
    write_once(path_of(digest), content)
    return digest


def is_intact(digest: str) -> bool:
    path = path_of(digest)
    return path.is_file() and sha256(path.read_bytes()).hexdigest() == digest
