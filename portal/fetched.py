"""The programs, libraries and font that `make run` fetches into a checkout whose system lacks them."""

import ctypes
from contextlib import suppress
from pathlib import Path

HOME = Path(__file__).resolve().parent.parent / ".conda"
# Each part has a folder of its own, so that fetching one never disturbs a process that is using the other.
POSTGRESQL = HOME / "postgresql"
PDF = HOME / "pdf"
# With those that they depend on, these are all the libraries that WeasyPrint opens.
_LIBRARIES = ("libpangoft2-1.0.so.0", "libharfbuzz-subset.so.0", "libharfbuzz-vector.so.0")


def is_ready(part: Path) -> bool:
    """Whether a part is whole and still where it was installed, since its files hold their own paths."""
    try:
        return (part / "installed").read_bytes() == bytes(part)
    except OSError:
        return False


def load_pango() -> None:
    """Load the fetched Pango, if there is one. It knows where the fetched font is.

    WeasyPrint asks for its libraries by name, and the system's loader answers with those already loaded.
    """
    if is_ready(PDF):
        for library in _LIBRARIES:
            # A command that prints no PDF still runs, and `make run` fetches a damaged part again.
            with suppress(OSError):
                ctypes.CDLL(str(PDF / "lib" / library))
