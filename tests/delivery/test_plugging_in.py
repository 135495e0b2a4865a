import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.slow
def test_a_new_process_is_one_folder_and_one_line(pytestconfig):
    """The folder is toy/sampling, and the line is in toy/walk.py. A subject cannot be unregistered."""
    walk = Path(__file__).parent / "toy/walk.py"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", walk]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0 and "5 passed" in done.stdout, done.stdout + done.stderr
