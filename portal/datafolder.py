"""Files in the data folder that are made on first use, so that a command which needs none writes nothing."""

import os
import secrets
import tempfile
from functools import cache
from pathlib import Path


def write_once(path: Path, content: bytes) -> None:
    """Create a file whole or not at all, readable by its owner alone. One that exists is left as it is."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent) as draft:
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except FileExistsError:
            return


@cache
def secret_key(data_dir: Path) -> str:
    path = data_dir / "secret_key"
    if not path.exists():
        write_once(path, secrets.token_urlsafe(50).encode())
    return path.read_text()
