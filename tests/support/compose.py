"""docker-compose.yml, read as Compose reads it, and its services run as plain processes."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
TEXT = (ROOT / "docker-compose.yml").read_text()
DOCKERFILE = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
# The folders that the wheel is built from.
PACKAGES = re.findall(r'"(\w+)\*"', (ROOT / "setup.py").read_text())
ASSETS = ["templates", "static"]


def services(given):
    def value(found):
        if found[0] == "$$":
            return "$"
        return given.get(found[1]) or (found[3] if found[2] == "-" else given[found[1]])

    return yaml.safe_load(re.sub(r"\$\$|\$\{(\w+):([-?])([^}]*)\}", value, TEXT))["services"]


class Containers:
    """Each has a folder for its /tmp. `local` replaces only the addresses that differ on this machine."""

    def __init__(self, given, local, folder):
        self.services, self.given, self.local, self.folder = services(given), given, local, folder

    def environment(self, name, **more):
        (tmp := self.folder / name).mkdir(exist_ok=True)
        image = dict(pair.split("=") for pair in re.search(r"^ENV (.*)", DOCKERFILE, re.M)[1].split())
        own = {**image, **self.given, **self.services[name]["environment"]}
        return {
            **{key: re.sub(r"^/tmp", str(tmp), str(value)) for key, value in own.items()},
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "PYTHONPATH": str(ROOT),
            "LANG": "C.UTF-8",
            **self.local,
            **more,
        }

    def run(self, name, command=None, **more):
        return subprocess.run(
            command or self.services[name]["command"],
            env=self.environment(name, **more),
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=180,
        )

    @contextmanager
    def up(self, name, *arguments):
        command, environment = [*self.services[name]["command"], *arguments], self.environment(name)
        with (
            (self.folder / name / "log").open("w") as log,
            subprocess.Popen(command, env=environment, cwd=self.folder, stdout=log, stderr=log) as process,
        ):
            try:
                yield process
            finally:
                process.terminate()

    def log(self, name):
        return (self.folder / name / "log").read_text()

    def is_healthy(self, name, **more):
        kind, *command = self.services[name]["healthcheck"]["test"]
        return (
            self.run(name, ["sh", "-c", *command] if kind == "CMD-SHELL" else command, **more).returncode == 0
        )
