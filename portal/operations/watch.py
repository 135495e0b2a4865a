"""Emailing alerts as they start and end. It runs outside Celery, so that it can tell when Celery is silent."""

import logging

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import DatabaseError, InterfaceError, connection

from portal.access.letters import in_both_languages
from portal.models import Role, User
from portal.operations import alerts
from portal.operations.alerts import Alert
from rulebook.text import Text

logger = logging.getLogger(__name__)
NO_DATABASE = Alert("no_database", Text("The database cannot be reached."))


class Watch:
    def __init__(self) -> None:
        self._told: dict[tuple[str, str], Alert] = {}
        # Kept from the last look, for when the database is gone.
        self._staff: list[tuple[str, str]] = []

    def look(self) -> list[Alert]:
        """Give what is wrong now. An email that cannot be sent is tried again at the next look."""
        try:
            staff = User.objects.filter(role=Role.EXCHANGE, is_active=True).exclude(email="")
            self._staff = list(staff.values_list("party", "email"))
            firing = alerts.firing()
        except (DatabaseError, InterfaceError):
            connection.close()
            # Nothing is known of the others, so they have not ended.
            firing = [NO_DATABASE, *(one for one in self._told.values() if one != NO_DATABASE)]
        now = {(alert.name, alert.exchange): alert for alert in firing}
        for key, alert in now.items():
            if key not in self._told and self._tell(alert, Text("Alert"), logging.ERROR):
                self._told[key] = alert
        for key in self._told.keys() - now.keys():
            if self._tell(self._told[key], Text("Resolved"), logging.WARNING):
                del self._told[key]
        return firing

    def _tell(self, alert: Alert, heading: Text, level: int) -> bool:
        logger.log(
            level, "%s: %s", heading, alert.text, extra={"alert": alert.name, "exchange": alert.exchange}
        )
        staff = (email for exchange, email in self._staff if alert.exchange in ("", exchange))
        headings = in_both_languages(" / ", lambda: str(heading))
        subject = f"Jiaoge {headings}: {alert.name} {alert.exchange}".strip()
        body = in_both_languages("\n\n", lambda: f"{heading}: {alert.text}")
        try:
            to = sorted({*settings.ALERT_EMAILS, *staff})
            EmailMessage(subject, f"{body}\n\n{settings.SITE_URL}", to=to).send()
        except OSError:
            logger.exception("The alert could not be emailed")
            return False
        return True
