#!/usr/bin/env python3
"""Jiaoge's commands. Outside the project's virtual environment, this steps into it."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

if __name__ == "__main__":
    venv = Path(__file__).resolve().parent / ".venv"
    if not find_spec("pgtrigger"):
        if Path(sys.prefix) == venv or not venv.exists():
            sys.exit("Jiaoge is not installed yet. Run: make install")
        os.execv(venv / "bin/python", [str(venv / "bin/python"), *sys.argv])

    from portal.cli import main

    main()
