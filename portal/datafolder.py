"""Files in the data folder that are made on first use, so that a command which needs none writes nothing."""

import os
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path


def write_once(path: Path, content: bytes, *, replace: bool = False) -> None:
    """Create a file whole or not at all, readable by its owner alone. One that exists stays, unless `replace`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent) as draft:
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
        if replace:
            # By a second name, since the draft's own is removed at the end.
            os.link(draft.name, whole := f"{draft.name}.whole")
            os.replace(whole, path)
        else:
            with suppress(FileExistsError):
                os.link(draft.name, path)


@cache
def secret_key(data_dir: Path) -> str:
    path = data_dir / "secret_key"
    if not path.exists():
        write_once(path, secrets.token_urlsafe(50).encode())
    return path.read_text()
