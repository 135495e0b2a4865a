"""Email about a user's sign-in. A worker sends it, so the time a page takes never tells who exists."""

import logging
from collections.abc import Callable
from datetime import timedelta

from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils import translation

from portal.access import links
from portal.core import audit, clock
from portal.models import Letter, User
from rulebook.text import Text

_RETRY_AFTER = timedelta(minutes=1)
_GIVE_UP_AFTER = timedelta(days=1)
_BATCH = 20
logger = logging.getLogger(__name__)


def queue(user: User, subject: Text, text: Text, link_lasts: timedelta | None = None) -> None:
    if user.email:
        now = clock.real_now()
        Letter.objects.create(
            user=user,
            address=user.email,
            subject=subject,
            text=text,
            link_lasts=link_lasts,
            queued_at=now,
            send_at=now,
        )


def notify(user: User, text: Text) -> None:
    queue(user, Text("Your Jiaoge sign-in"), text)


def record_and_tell(by: User | None, user: User, action: str, text: Text) -> None:
    audit.record(by, action, user.number, text)
    notify(user, text)


def send_due() -> None:
    """Send the letters that are due. Stop at a failure, so that a dead mail server costs only one timeout."""
    for _ in range(_BATCH):
        now = clock.real_now()
        due = Letter.objects.filter(send_at__lte=now).order_by("send_at", "pk")
        if not (letter := due.first()):
            return
        try:
            _send(letter)
        except (OSError, ValueError):
            logger.exception("An email to %s could not be sent", letter.user.number)
            if now - letter.queued_at < _GIVE_UP_AFTER:
                due.filter(pk=letter.pk).update(send_at=now + _RETRY_AFTER)
                return
        letter.delete()


def _send(letter: Letter) -> None:
    user = letter.user
    context: dict[str, object] = {"letter": letter}
    if letter.link_lasts:
        if not user.is_active or user.email != letter.address:
            return
        until = clock.real_now() + letter.link_lasts
        context |= {"link": links.address_for(user, until), "until": until}
    subject = in_both_languages(" / ", lambda: str(letter.subject))
    body = in_both_languages("\n", lambda: render_to_string("access/letter.txt", context))
    EmailMessage(subject, body, to=[letter.address]).send()


def in_both_languages(separator: str, write: Callable[[], str]) -> str:
    return separator.join(translation.override(language)(write)() for language in ("zh-hans", "en"))
