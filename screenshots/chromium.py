"""The system's Chromium, which the browser tests use too."""

import shutil

# The headless shell is Chromium without the windows, which the full browser draws even when nobody looks.
_PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _PROGRAMS)), None)
