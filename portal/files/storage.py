"""Stored files, named by their SHA-256 so that none can change."""

import logging
import tempfile
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from django.conf import settings

from portal.datafolder import write_once
from portal.faults import CannotStore, FileLost
from rulebook.text import Text

logger = logging.getLogger(__name__)
# About the size of a notice.
_TRIAL_BYTES = 128 * 2**10


def folder() -> Path:
    (path := Path(settings.DATA_DIR, "files")).mkdir(parents=True, exist_ok=True)
    return path


def all_paths() -> list[Path]:
    """List the stored files, without the drafts of those that are being written."""
    return sorted(Path(settings.DATA_DIR, "files").glob("??/" + "[0-9a-f]" * 64))


def path_of(digest: str) -> Path:
    return Path(settings.DATA_DIR, "files", digest[:2], digest)


def digest_of(content: bytes) -> str:
    return sha256(content).hexdigest()


def store(content: bytes) -> str:
    """Keep the content, and give its hash. Storing it again mends a copy that was damaged."""
    if is_intact(digest := digest_of(content)):
        return digest
    try:
        write_once(path_of(digest), content, replace=True)
    except OSError as error:
        logger.error("A file could not be stored: %s", error)
        raise CannotStore(
            Text(
                "The portal cannot store files just now, because its files folder is full or read-only. "
                "Nothing was changed. Try again later, and tell the exchange if a deadline is near."
            )
        ) from None
    return digest


def can_store() -> bool:
    try:
        with tempfile.TemporaryFile(dir=folder()) as trial:
            trial.write(bytes(_TRIAL_BYTES))
    except OSError:
        return False
    return True


def intact_content(digest: str) -> bytes | None:
    with suppress(OSError):
        if digest_of(content := path_of(digest).read_bytes()) == digest:
            return content
    return None


def is_intact(digest: str) -> bool:
    return intact_content(digest) is not None


def read(digest: str) -> bytes:
    if (content := intact_content(digest)) is None:
        logger.error("The stored file %s is missing or damaged", digest)
        raise FileLost(
            Text(
                "The portal's copy of this file is missing or damaged. Ask the exchange to restore it from a backup."
            )
        )
    return content
