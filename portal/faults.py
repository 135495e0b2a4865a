"""Refusals that are the fault of the portal's own machine, and not of the request."""

from rulebook.errors import Refusal


class Unavailable(Refusal):
    """The same request can succeed once an operator has mended the cause."""

    status = 503


class CannotStore(Unavailable):
    """The files folder is full or read-only."""


class CannotPrint(Unavailable):
    """Pango or a Chinese font is missing."""


class FileLost(Unavailable):
    """A stored file is missing, or no longer has its hash."""

    status = 404
