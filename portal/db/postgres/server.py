"""A private PostgreSQL in the data folder. It listens on a socket only, and stops with the last process to use it."""

import atexit
import fcntl
import os
import pwd
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import IO, Any

import psycopg
from django.db import OperationalError

from portal.db.postgres import programs

PORT = 5432
# The name of the connections of processes that hold the lock. Any other is a visitor, such as psql.
APPLICATION = "jiaoge"
_VISITORS = "SELECT 1 FROM pg_stat_activity WHERE backend_type = 'client backend' AND application_name <> %s"


def _unprivileged() -> pwd.struct_passwd | None:
    """Choose the user to run the server as, where this is root, which PostgreSQL refuses."""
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
        self._users = self.folder.with_suffix(".users")
        self._owner = _unprivileged()
        # Each process that uses the server shares a lock on `_users`, which ends with it however it ends.
        self._use: IO[str] | None = None
        self._pid = os.getpid()

    @cached_property
    def programs(self) -> Path:
        made_by = self.folder / "PG_VERSION"
        return programs.find(int(made_by.read_text()) if made_by.exists() else None)

    def socket_folder(self) -> str:
        """Start the server, unless it is running. So whoever needs it next also brings it back after a crash."""
        if not (self._use and self._is_listening()):
            self._start()
        return self._sockets()

    def release(self) -> None:
        """Stop using the server, and stop it if nobody else does."""
        if self._use and self._pid == os.getpid():
            self._use.close()
            self._use = None
            self.stop_if_unused()

    def stop_if_unused(self) -> None:
        with suppress(BlockingIOError, FileNotFoundError), self._turn(), self._users.open("a") as users:
            fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if self._is_running() and not self._has_visitors():
                sockets = self._sockets()
                self._run(self.folder, "pg_ctl", "stop", "--mode=fast")
                shutil.rmtree(sockets, ignore_errors=True)

    def _has_visitors(self) -> bool:
        """Tell whether another program is connected. One that has just ended gets two seconds to leave the list."""
        address: dict[str, Any] = {
            "host": self._sockets(),
            "port": PORT,
            "user": "postgres",
            "dbname": "postgres",
        }
        try:
            with psycopg.connect(**address, application_name=APPLICATION, autocommit=True) as link:
                for _ in range(20):
                    if not link.execute(_VISITORS, [APPLICATION]).fetchone():
                        return False
                    time.sleep(0.1)
        except psycopg.OperationalError as error:
            return "too many clients" in str(error)
        return True

    def _sockets(self) -> str:
        return self._record.read_text().splitlines()[4]

    def _is_listening(self) -> bool:
        """Tell whether the recorded process is alive, more quickly than pg_ctl. A killed one leaves its record."""
        try:
            os.kill(int(self._record.read_text().split()[0]), 0)
            return bool(self._sockets())
        except (OSError, IndexError, ValueError):
            return False

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with self.folder.with_suffix(".lock").open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield

    def _start(self) -> None:
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with self._turn():
            if not self._use:
                self._use = self._users.open("a")
                fcntl.flock(self._use, fcntl.LOCK_SH)
                atexit.register(self.release)
            if not self.folder.exists():
                self._create()
            if not self._is_running():
                # A socket's path may have only about 100 bytes, too few for one in the data folder.
                sockets = self._give(Path(tempfile.mkdtemp(prefix="jiaoge-", dir="/tmp")))
                options = f"-c listen_addresses= -p {PORT} -k {sockets} -c random_page_cost=1.1"
                try:
                    self._run(self.folder, "pg_ctl", "start", "--timeout=600", "--log={}/log", "-o", options)
                except OperationalError:
                    shutil.rmtree(sockets, ignore_errors=True)
                    raise

    def _create(self) -> None:
        """Create the database under another name first, so that an interrupted start leaves none half made."""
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
        """Run one of PostgreSQL's programs on the folder, for which `{}` stands in an argument."""
        path = str(folder)
        handle = os.open(folder, os.O_RDONLY)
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
