"""A private PostgreSQL in the data folder. It listens on a socket only, and stops with the last process to use it."""

import atexit
import fcntl
import os
import pwd
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import IO, Any

from django.db import OperationalError

from portal.postgres import programs

PORT = 5432


def _unprivileged() -> pwd.struct_passwd | None:
    """PostgreSQL refuses to run as root."""
    if os.geteuid():
        return None
    try:
        return pwd.getpwnam("postgres")
    except KeyError:
        return pwd.getpwnam("nobody")


class Server:
    def __init__(self, data_dir: Path) -> None:
        self.folder = data_dir / "postgres"
        self._record = self.folder / "postmaster.pid"
        self._owner = _unprivileged()
        # Each process that uses the server shares a lock on this file, which ends with it however it ends.
        self._use: IO[str] | None = None
        self._pid = os.getpid()

    @cached_property
    def programs(self) -> Path:
        made_by = self.folder / "PG_VERSION"
        return programs.find(int(made_by.read_text()) if made_by.exists() else None)

    def socket_folder(self) -> str:
        if not (self._use and self._record.exists()):
            self._start()
        return self._sockets()

    def release(self) -> None:
        """Stop the server, unless another process still uses it."""
        if not self._use or self._pid != os.getpid():
            return
        use, self._use = self._use, None
        with suppress(BlockingIOError, FileNotFoundError), self._turn(), use:
            fcntl.flock(use, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if self._is_running():
                sockets = self._sockets()
                self._run(self.folder, "pg_ctl", "stop", "--mode=fast")
                shutil.rmtree(sockets, ignore_errors=True)

    def _sockets(self) -> str:
        return self._record.read_text().splitlines()[4]

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with self.folder.with_suffix(".lock").open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield

    def _start(self) -> None:
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with self._turn():
            if not self._use:
                self._use = self.folder.with_suffix(".users").open("a")
                fcntl.flock(self._use, fcntl.LOCK_SH)
                atexit.register(self.release)
            if not self.folder.exists():
                self._create()
            if not self._is_running():
                # A socket's path may have only about 100 bytes, too few for one in the data folder.
                sockets = self._give(Path(tempfile.mkdtemp(prefix="jiaoge-", dir="/tmp")))
                options = f"-c listen_addresses= -p {PORT} -k {sockets} -c random_page_cost=1.1"
                self._run(self.folder, "pg_ctl", "start", "--timeout=600", "--log={}/log", "-o", options)

    def _create(self) -> None:
        """Under another name, so that an interrupted first start leaves no half-made database."""
        draft = self.folder.with_suffix(".new")
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        options = ("--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C")
        self._run(self._give(draft), "initdb", *options)
        draft.rename(self.folder)

    def _give(self, folder: Path) -> Path:
        if self._owner:
            os.chown(folder, self._owner.pw_uid, self._owner.pw_gid)
        return folder

    def _is_running(self) -> bool:
        return self._record.exists() and self._run(self.folder, "pg_ctl", "status", check=False)

    def _run(self, folder: Path, program: str, *arguments: str, check: bool = True) -> bool:
        """`{}` in an argument stands for the folder."""
        path, handle = str(folder), os.open(folder, os.O_RDONLY)
        as_owner: dict[str, Any] = {}
        if self._owner:
            # Through an open handle, that user reaches the folder even where it may not enter root's home.
            path = f"/proc/self/fd/{handle}"
            as_owner = {
                "user": self._owner.pw_uid,
                "group": self._owner.pw_gid,
                "extra_groups": [],
                "pass_fds": [handle],
            }
        try:
            done = subprocess.run(
                [self.programs / program, "--pgdata", path, *(one.replace("{}", path) for one in arguments)],
                cwd="/",
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                start_new_session=True,
                **as_owner,
            )
        finally:
            os.close(handle)
        if check and done.returncode:
            raise OperationalError(f"{program} failed in {folder} (its log is there): {done.stderr.strip()}")
        return not done.returncode


@cache
def server(data_dir: Path) -> Server:
    return Server(data_dir)
