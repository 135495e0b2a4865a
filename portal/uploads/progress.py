"""How far the worker is with an upload. It is kept in the data folder, because a load commits only at its end."""

from contextlib import suppress
from pathlib import Path

from django.conf import settings

from portal.models import Upload


def _path(upload: Upload) -> Path:
    return Path(settings.DATA_DIR, "progress", upload.number)


def write(upload: Upload, percent: int) -> None:
    path = _path(upload)
    # A full disk must not stop a load, which writes to the database alone.
    with suppress(OSError):
        path.parent.mkdir(exist_ok=True)
        draft = path.with_suffix(".new")
        draft.write_text(str(percent))
        draft.replace(path)


def clear(upload: Upload) -> None:
    with suppress(OSError):
        _path(upload).unlink()


def percent_done(upload: Upload) -> int | None:
    """Give the percentage that is done, or None while the upload waits for its turn."""
    if not upload.is_queued:
        return 100
    try:
        return int(_path(upload).read_text())
    except (OSError, ValueError):
        return None
