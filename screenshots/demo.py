"""The demo, on a free port and in a data folder that lasts for one command."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

MANAGE = Path(__file__).resolve().parents[1] / "manage.py"
_REAL_SERVERS = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "JIAOGE_SITE_URL", "ALLOWED_HOSTS")


@contextmanager
def throwaway_demo() -> Iterator[str]:
    """Start the demo, yield its address once it answers, and stop it afterwards."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    environment = {name: value for name, value in os.environ.items() if name not in _REAL_SERVERS}
    with (
        TemporaryDirectory(prefix="jiaoge-") as folder,
        subprocess.Popen(
            [sys.executable, MANAGE, "demo", "--port", str(port)],
            env=environment | {"JIAOGE_DATA": folder},
            stdout=subprocess.PIPE,
            text=True,
        ) as demo,
    ):
        try:
            if not any(address in line for line in demo.stdout or ()):
                raise SystemExit("The demo did not start; its message is above.")
            yield address
        finally:
            demo.terminate()
            demo.communicate()
