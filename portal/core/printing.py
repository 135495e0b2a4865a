"""HTML to PDF, with WeasyPrint."""

import gc
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders

from portal.faults import CannotPrint
from rulebook.text import Text

logger = logging.getLogger(__name__)
# Pango's font map, which all renders share, is not safe to use from two threads.
_rendering = threading.Lock()
CANNOT_PRINT = Text(
    "No PDF can be issued just now, because the server lacks a Chinese font or Pango. "
    "Documents wait, and are issued once it has both."
)


@cache
def _style() -> tuple[Any, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    css = Path(str(finders.find("portal/document.css"))).read_text(encoding="utf-8")
    return CSS(string=css, font_config=fonts), fonts


def _is_common_chinese(character: str) -> bool:
    """Tell whether it is in GB 2312, which every Chinese font has. A rarer one must not hold a notice up."""
    return "一" <= character <= "鿿" and bool(character.encode("gb2312", "ignore"))


@contextmanager
def _undrawn() -> Iterator[set[str]]:
    """Collect the common Chinese characters that WeasyPrint draws as empty boxes, which it tells only its log."""
    found: set[str] = set()

    def note(record: logging.LogRecord) -> bool:
        message = record.getMessage() if ".notdef" in str(record.msg) else ""
        characters = set(filter(_is_common_chinese, message))
        found.update(characters)
        return not characters

    log = logging.getLogger("weasyprint")
    log.addFilter(note)
    try:
        yield found
    finally:
        log.removeFilter(note)


def render(html: str) -> bytes:
    try:
        # Imported here because it needs Pango, which the commands that print no PDF do without.
        from weasyprint import HTML, URLFetcher
    except OSError as error:
        logger.error("Pango could not be loaded: %s", error)
        raise CannotPrint(CANNOT_PRINT) from None

    with _rendering, _undrawn() as undrawn:
        stylesheet, fonts = _style()
        fetcher = URLFetcher(allowed_protocols=[])
        pdf = HTML(string=html, url_fetcher=fetcher).write_pdf(stylesheets=[stylesheet], font_config=fonts)
        # A laid-out page is cycles that hold copies of the fonts. Left to age, they wait for a full collection.
        gc.collect(1)
        if undrawn:
            # So that the next try finds a font that has been installed since.
            _style.cache_clear()
            raise CannotPrint(CANNOT_PRINT)
        return bytes(pdf)
