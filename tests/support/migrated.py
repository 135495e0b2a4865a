"""A migrated PostgreSQL cluster, built once for each state of the migrations and copied for each use."""

import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
import time
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from django.apps import apps

from portal.db.postgres import programs
from rulebook.editions import editions

CACHE = Path(tempfile.gettempdir(), f"jiaoge-migrated-{os.geteuid()}")
KEPT_SECONDS = 7 * 24 * 3600
NO_DURABILITY = "fsync = off\nfull_page_writes = off\nsynchronous_commit = off\n"


def _key():
    """A digest of what `migrate` reads: the migrations, the programs, and what is added after it."""
    folders = [Path(config.path, "migrations") for config in apps.get_app_configs()]
    migrations = [(path.name, path.read_bytes()) for one in folders for path in sorted(one.glob("0*.py"))]
    models = sorted((model._meta.label, model._meta.permissions) for model in apps.get_models())
    exchanges = sorted({(one.exchange, one.exchange_zh, one.exchange_en) for one in editions().values()})
    versions = [str(programs.find()), version("django"), version("django-pgtrigger")]
    return sha256(repr([migrations, models, exchanges, versions]).encode()).hexdigest()[:16]


def _build(cluster):
    """Run the real `migrate` on an empty data folder, and keep its cluster once the server has stopped."""
    with tempfile.TemporaryDirectory(dir=CACHE) as draft:
        environment = os.environ | {"JIAOGE_DATA": draft, "DJANGO_SETTINGS_MODULE": "portal.settings"}
        manage = Path(__file__).resolve().parents[2] / "manage.py"
        command = [sys.executable, manage, "migrate", "--skip-checks", "--verbosity=0"]
        subprocess.run(command, env=environment, check=True)
        Path(draft, "postgres/postgresql.auto.conf").write_text(NO_DURABILITY)
        Path(draft, "postgres").rename(cluster)


def _remove_unused():
    for path in CACHE.iterdir():
        if path.is_dir() and path.stat().st_mtime < time.time() - KEPT_SECONDS:
            shutil.rmtree(path)


def copy_to(data_folder):
    """Give a data folder, whose server has not started yet, a database that is migrated and otherwise empty."""
    CACHE.mkdir(mode=0o700, exist_ok=True)
    assert CACHE.lstat().st_uid == os.geteuid(), f"{CACHE} belongs to another user"
    cluster = CACHE / _key()
    with cluster.with_suffix(".lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not cluster.exists():
            _remove_unused()
            _build(cluster)
        cluster.touch()
    data_folder.mkdir(parents=True, exist_ok=True)
    assert not (data_folder / "postgres").exists()
    # Unlike shutil, cp keeps the owner, which is not root even when the tests run as root.
    subprocess.run(["cp", "-Rp", cluster, data_folder / "postgres"], check=True)
