"""Every route of the portal, for code that must forget none."""

import re
from collections.abc import Iterator
from typing import Any

from django.urls import URLPattern, get_resolver


def _under(prefix: str, patterns: list[Any]) -> Iterator[tuple[str, URLPattern]]:
    for pattern in patterns:
        address = prefix + re.sub(r"\(\?P(<\w+>)[^)]*\)", r"\1", str(pattern.pattern)).strip("^$")
        if isinstance(pattern, URLPattern):
            yield address, pattern
        else:
            yield from _under(address, pattern.url_patterns)


def all_routes() -> Iterator[tuple[str, URLPattern]]:
    """Give each route with its address from the root, in which a blank stands as `<number>`."""
    return _under("/", get_resolver().url_patterns)
