"""The demo, installed outside the checkout, and what `make` does for a checkout on a machine that lacks things."""

import os
import pty
import re
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import URLError
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from pypdf import PdfReader

from tests.support.compose import ASSETS, PACKAGES, ROOT
from tests.support.waiting import free_port

pytestmark = pytest.mark.slow

# Everything else is in this environment already, so no index is asked.
ALONE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check"]


def run(*command, cwd):
    subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.DEVNULL)


def files_of(folder):
    """By their paths once installed, when the templates and static files lie inside `portal`."""
    paths = (path for name in (*PACKAGES, *ASSETS) for path in (folder / name).rglob("*"))
    return {
        re.sub(f"^(?=({'|'.join(ASSETS)})/)", "portal/", str(path.relative_to(folder)))
        for path in paths
        if path.is_file() and path.suffix not in (".pyc", ".po")
    }


def repository(folder):
    """The working tree, committed."""
    for name in (*PACKAGES, *ASSETS):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "README.md", ".gitignore"):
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


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


@pytest.fixture
def small_checkout(tmp_path):
    """The real Makefile and scripts, around a project with no libraries, whose wheel is ready made."""
    folder = tmp_path / "my checkout"
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    shutil.copy(ROOT / "Makefile", folder)
    (folder / "constraints.txt").touch()
    (folder / "pyproject.toml").write_text(
        '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
    )
    (folder / "backend.py").write_text(
        "import shutil\n"
        "def build_editable(folder, *_, **__):\n"
        "    shutil.copy('small-1-py3-none-any.whl', folder)\n"
        "    return 'small-1-py3-none-any.whl'\n"
    )
    with zipfile.ZipFile(folder / "small-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("small.py", "def main(): print('works')")
        for name, text in {
            "METADATA": "Metadata-Version: 2.1\nName: small\nVersion: 1\nProvides-Extra: dev\n",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
            "entry_points.txt": "[console_scripts]\njiaoge = small:main\n",
            "RECORD": "small.py,,\n",
        }.items():
            wheel.writestr(f"small-1.dist-info/{name}", text)
    return folder


def make_install(folder, python=sys.executable):
    command = ["make", "install", f"PYTHON={python}"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_a_half_made_venv_mends_itself_and_a_whole_one_is_left_alone(small_checkout):
    def mended(folder):
        done = make_install(folder)
        assert done.returncode == 0, done.stderr
        assert subprocess.check_output([folder / ".venv/bin/jiaoge"], text=True) == "works\n"
        return (folder / ".venv/mine").exists()

    venv = small_checkout / ".venv"
    # Its creation was cut short before it had pip.
    run(sys.executable, "-m", "venv", "--without-pip", venv, cwd=small_checkout)
    mended(small_checkout)
    (venv / "mine").touch()
    assert mended(small_checkout)
    # Its installation was cut short between two libraries, and then inside one.
    (venv / "installed").unlink()
    assert mended(small_checkout)
    next(venv.glob("lib/*/site-packages/small.py")).unlink()
    mended(small_checkout)
    (venv / "bin/python").unlink()
    (venv / "bin/python").symlink_to(small_checkout / "a Python that was removed")
    mended(small_checkout)
    mended(small_checkout.rename(small_checkout.with_name("moved")))


def test_a_python_without_ensurepip_or_pip_is_told_what_to_do(small_checkout, tmp_path, monkeypatch):
    for module in ("ensurepip", "pip"):
        script(tmp_path / "hidden" / f"{module}.py", "raise ImportError")
    script(tmp_path / "hidden/pip3", "exit 1")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "hidden"))
    monkeypatch.setenv("PATH", str(tmp_path / "hidden"), prepend=":")
    done = make_install(small_checkout)
    assert done.returncode and "Traceback" not in done.stderr
    assert "has no ensurepip" in done.stderr and "get-pip.py" in done.stderr


@pytest.fixture
def open_folder():
    """Root runs PostgreSQL as an ordinary user, who may not enter pytest's own folders."""
    with TemporaryDirectory(prefix="jiaoge-test-") as folder:
        os.chmod(folder, 0o755)
        yield Path(folder)


@pytest.fixture
def checkout(tmp_path, open_folder, monkeypatch):
    """The working tree with this environment's libraries, for a user who is not root and has no font."""
    if sys.platform != "linux":
        pytest.skip("conda-forge's builds are fetched on Linux only")
    folder = open_folder / "checkout"
    for name in (*PACKAGES, *ASSETS, "scripts"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "manage.py", folder)
    script(folder / ".venv/bin/python", f'exec "{sys.executable}" "$@"')
    script(tmp_path / "bin/id", "echo 1000")
    script(tmp_path / "bin/apt-get", "exit 1")
    script(tmp_path / "bin/sudo", f'echo "$@" >>"{tmp_path}/sudo.log"')
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=":")
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    # With a database elsewhere, only the font is lacking.
    monkeypatch.setenv("DATABASE_URL", "postgres:///unused")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    return folder


@pytest.mark.parametrize("typed", [None, b"y\n", b"\n"], ids=["no terminal", "yes", "no"])
def test_sudo_is_used_only_with_consent_and_a_failed_download_says_what_to_do(checkout, tmp_path, typed):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, typed or b"")
    # A port that is ours and takes no connection.
    with socket.socket() as proxy:
        proxy.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        done = subprocess.run(
            ["sh", "scripts/system-packages.sh", "run"],
            cwd=checkout,
            env=os.environ | {"HTTPS_PROXY": address, "https_proxy": address, "NO_PROXY": "", "no_proxy": ""},
            stdin=terminal if typed else subprocess.DEVNULL,
            stdout=terminal,
            stderr=subprocess.PIPE,
            text=True,
        )
    os.close(keyboard)
    os.close(terminal)
    log = tmp_path / "sudo.log"
    assert (log.exists() and "fonts-noto-cjk" in log.read_text()) == (typed == b"y\n")
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "could not get Pango and a Chinese font" in done.stderr and "run make again" in done.stderr


FETCH_BOTH = "from scripts.prerequisites import *; fetch(POSTGRESQL); fetch(PDF)"
PRINT_A_PDF = """
import django
django.setup()
from portal.db.postgres import programs
from portal.core import documents
open("notice.pdf", "wb").write(documents.render("<h1>交割通知单</h1>"))
print(programs.find(17), open("/proc/self/maps").read())
"""


def test_an_interrupted_download_is_finished_and_then_found_with_nothing_exported(checkout, monkeypatch):
    """This one downloads about 250 MB."""
    monkeypatch.delenv("FONTCONFIG_FILE")
    monkeypatch.delenv("JIAOGE_POSTGRES_BIN", raising=False)
    command, home = [sys.executable, "-c", FETCH_BOTH], checkout / ".conda"
    with subprocess.Popen(command, cwd=checkout, stdout=subprocess.DEVNULL, start_new_session=True) as first:
        while first.poll() is None and not any(home.glob("cache/packages/*/*")):
            time.sleep(0.05)
        if first.poll() is not None:
            pytest.skip("conda-forge cannot be reached")
        os.killpg(first.pid, signal.SIGKILL)
    assert not (home / "postgresql/installed").exists()
    run(*command, cwd=checkout)

    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "portal.settings"}
    said = subprocess.check_output(
        [sys.executable, "-c", PRINT_A_PDF], cwd=checkout, env=environment, text=True
    )
    # The system's own PostgreSQL 17 would come first.
    assert "(PostgreSQL) 17." in subprocess.check_output([Path(said.split()[0], "postgres"), "-V"], text=True)
    assert f"{home}/pdf/lib/libpango-1.0" in said and not re.search(r" /usr/\S*libpango", said)
    assert PdfReader(checkout / "notice.pdf").pages[0].extract_text().startswith("交割通知单")
    chinese = subprocess.check_output([home / "pdf/bin/fc-list", ":lang=zh-cn", "file", "weight"], text=True)
    # Fontconfig's weights for regular and bold.
    assert sorted(re.findall(rf"{re.escape(str(home))}.*weight=(.*)", chinese)) == ["200", "80"]

    moved = checkout.rename(checkout.with_name("moved"))
    asked = "from portal import fetched; print(fetched.is_ready(fetched.PDF))"
    assert subprocess.check_output([sys.executable, "-c", asked], cwd=moved, text=True) == "False\n"
    shutil.rmtree(moved)
