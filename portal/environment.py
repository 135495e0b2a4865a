"""Reading the addresses of the database, Redis and the mail server as operators type them."""

import os
import re
from typing import Any
from urllib.parse import quote, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

_WITH_PASSWORD = re.compile(r"([\w+]+://[^:/?#]*:)(.*)(@[^@]*)", re.DOTALL)
# Ports on which a mail server begins in plain text.
_STARTTLS_PORTS = (25, 587)


def _is_well_formed(url: str) -> bool:
    try:
        parts = urlsplit(url)
        parts.port  # noqa: B018 (it raises unless the port is a number)
    except ValueError:
        return False
    names = (option.partition("=")[0] for option in parts.query.split("&"))
    return "@" not in "".join((parts.path if parts.netloc else "", parts.fragment, *names))


def address(variable: str) -> str:
    """Read the URL in a variable. Its password may be percent-encoded, or hold `#`, `/` or `?` as they are."""
    url = os.environ.get(variable, "").strip()
    if not _is_well_formed(url) and (found := _WITH_PASSWORD.fullmatch(url)):
        url = found[1] + quote(found[2], safe="%") + found[3]
    # libpq takes several hosts, each with its port, where a URL has one.
    if not _is_well_formed(url) and variable != "DATABASE_URL":
        # Without the value, since it holds a password.
        raise ImproperlyConfigured(f"{variable} is not an address like scheme://user:password@host:port.")
    return url


def email_settings(url: str) -> dict[str, Any]:
    """Give Django's mail settings. `smtps://` is TLS from the first byte, not django-environ's STARTTLS."""
    parts = urlsplit(url)
    if parts.scheme == "smtps" and parts.port not in _STARTTLS_PORTS:
        url = parts._replace(scheme="smtp+ssl").geturl()
    return dict(environ.Env.email_url_config(url))
