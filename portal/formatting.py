"""How figures, times and statuses are written."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from html import escape
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from rulebook import text
from rulebook.text import Text
from rulebook.working import Line


def figure(value: Decimal | int | str | None) -> str:
    return "—" if value in (None, "") else text.figure(text.trimmed(Decimal(str(value))))


def money(value: Decimal | int | str | None) -> str:
    return "—" if value in (None, "") else f"{Decimal(str(value)):,.2f}"


def sentence(stored: dict[str, Any]) -> str:
    """Translate a `Text` that is stored as JSON."""
    return str(Text.from_json(stored))


def stored_lines(stored: list[dict[str, Any]]) -> list[Line]:
    return [Line.from_json(line) for line in stored]


def source(line: Any) -> str:
    """Draw a figure's article, and the mark of an assumption."""
    return _source(getattr(line, "article", ""), getattr(line, "assumed", False), get_language())


@lru_cache(maxsize=4096)
def _source(article: str, assumed: bool, language: str | None) -> str:
    marks = ""
    if article:
        marks += format_html('<span class="source">{}</span>', text.cite(article))
    if assumed:
        why = _("No rule text gives a figure that this rests on.")
        marks += format_html(' <span class="source assumed" title="{}">{}</span>', why, _("assumed"))
    return mark_safe(marks)


def lines(working: Iterable[Line] | None) -> str:
    items = "".join(f"<li>{escape(str(line.text))} {source(line)}</li>" for line in working or ())
    return mark_safe(items and f'<ul class="working">{items}</ul>')


def status(row: Any) -> str:
    """Draw a row's status, in the colour of its state or of its own `tone`."""
    tone = getattr(row, "tone", row.state)
    return mark_safe(f'<span class="status {escape(tone)}">{escape(row.get_state_display())}</span>')


def time_left(due_at: datetime, now: datetime) -> Text:
    minutes = int((due_at - now).total_seconds()) // 60
    if due_at <= now:
        return Text("Overdue")
    if minutes < 60:
        return Text("{minutes} min left", minutes=minutes)
    if minutes < 24 * 60:
        return Text("{hours} h {minutes} min left", hours=minutes // 60, minutes=minutes % 60)
    return Text("{days} d {hours} h left", days=minutes // 1440, hours=minutes % 1440 // 60)


def urgency(due_at: datetime, now: datetime) -> str:
    return "overdue" if due_at <= now else "soon" if (due_at - now).days < 1 else ""


def one_line(text: object) -> str:
    """Join the lines of a text, so that a user's words cannot pass for a line of the portal's own."""
    return " ".join(str(text).split())
