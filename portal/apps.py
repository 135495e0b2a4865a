from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext, gettext_lazy

from portal.core import subjects
from rulebook.editions import editions
from rulebook.text import use_translator


class PortalConfig(AppConfig):
    name = "portal"
    verbose_name = gettext_lazy("Parties and markets")

    def ready(self) -> None:
        use_translator(gettext)
        post_migrate.connect(_add_exchanges, sender=self)
        subjects.register(
            "portal.access",
            "portal.access.keys",
            "portal.uploads",
            "portal.market",
            "portal.market.deadlines",
            "portal.approvals",
            "portal.desk",
            "portal.feed",
            "portal.operations",
        )


def _add_exchanges(**_: Any) -> None:
    from portal.models import Party

    for edition in editions().values():
        names = {"kind": Party.Kind.EXCHANGE, "name": edition.exchange_zh, "name_en": edition.exchange_en}
        Party.objects.get_or_create(code=edition.exchange, defaults=names)
