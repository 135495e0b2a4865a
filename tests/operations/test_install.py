"""The demo, installed outside the checkout: first from a built wheel, then from a git URL."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tomllib
from contextlib import contextmanager
from pathlib import Path
from urllib.error import URLError
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from tests.operations.compose import ROOT
from tests.rehearsal.test_processes import free_port

# Everything else is in this environment already, so no index is asked.
ALONE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check"]
_FOUND = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]["find"]
PACKAGES = [name.rstrip("*") for name in _FOUND["include"]]


def run(*command, cwd):
    subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.DEVNULL)


def files_of(folder):
    paths = (path for name in PACKAGES for path in (folder / name).rglob("*"))
    return {
        str(path.relative_to(folder))
        for path in paths
        if path.is_file() and path.suffix not in (".pyc", ".po")
    }


def repository(folder):
    """The working tree, committed."""
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    author = ["-c", "user.name=Test", "-c", "user.email=test@firm.example", "-c", "commit.gpgsign=false"]
    for arguments in (["init", "--quiet"], ["add", "--all"], [*author, "commit", "--message", "All"]):
        run("git", *arguments, cwd=folder)
    return folder


def installed(source, folder):
    """A new environment that borrows this one's libraries, but not its link to the checkout."""
    run(sys.executable, "-m", "venv", "--without-pip", folder, cwd=folder.parent)
    (site,) = folder.glob("lib/python*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    run(
        folder / "bin/python",
        "-m",
        "pip",
        "install",
        *ALONE,
        "--ignore-installed",
        "--no-compile",
        source,
        cwd=folder,
    )
    assert files_of(site) == files_of(ROOT)
    return folder / "bin/jiaoge"


@contextmanager
def demo(program, home, port):
    environment = {name: os.environ[name] for name in ("PATH", "JIAOGE_POSTGRES_BIN") if name in os.environ}
    with subprocess.Popen(
        [program, "demo"],
        cwd=home,
        env=environment | {"PORT": str(port), "LANG": "C.UTF-8"},
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield "".join(iter(lambda: "" if "Ctrl-C" in (line := process.stdout.readline()) else line, ""))
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0


def test_the_installed_demo_starts_stops_whole_and_keeps_its_data(tmp_path):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    source, port = repository(tmp_path / "source"), free_port()
    run(sys.executable, "-m", "pip", "wheel", *ALONE, "--wheel-dir", tmp_path, source, cwd=tmp_path)
    (wheel,) = tmp_path.glob("jiaoge-*.whl")
    programs = (
        installed(wheel, tmp_path / "from-wheel"),
        installed(f"git+{source.as_uri()}", tmp_path / "from-git"),
    )
    shutil.rmtree(source)
    (home := Path(tmp_path, "home")).mkdir()

    def fetch(path, language="en"):
        request = Request(f"http://127.0.0.1:{port}{path}", headers={"Accept-Language": language})
        try:
            return build_opener(ProxyHandler({})).open(request).read().decode()
        except (URLError, ConnectionError):
            return ""

    for program, first_start in zip(programs, (True, False), strict=True):
        with demo(program, home, port) as printed:
            assert f"http://127.0.0.1:{port}" in printed and ("Loading the demo" in printed) == first_start
            assert "2025-05-08T09:00" in fetch("/healthz") and "m2505" in fetch("/public/pairings/")
            assert "--brand" in fetch("/static/portal/portal.css")
            assert "最后交易日" in fetch("/public/dates/SR2505/", "zh-hans")
        assert (fetch("/healthz"), (home / ".data/postgres/postmaster.pid").exists()) == ("", False)
