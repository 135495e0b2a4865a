from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_migrate, post_save
from django.utils.translation import gettext, gettext_lazy

from rulebook.editions import editions
from rulebook.text import use_translator


class PortalConfig(AppConfig):
    name = "portal"
    verbose_name = gettext_lazy("Parties and markets")

    def ready(self) -> None:
        use_translator(gettext)
        post_migrate.connect(_add_exchanges, sender=self)
        post_save.connect(import_module("portal.access.keys").end_with_their_user, self.get_model("User"))
        watch = import_module("portal.market.calendar_watch")
        post_save.connect(watch.update_todos, self.get_model("CompleteYear"))
        user_logged_in.connect(import_module("portal.access.idle").note_activity)
        for name in (
            "core.integrity",
            "operations.production",
            "market.importers.books",
            "market.importers.reference",
        ):
            import_module(f"portal.{name}")


def _add_exchanges(**_: Any) -> None:
    from portal.models import Party

    for edition in editions().values():
        names = {"kind": Party.Kind.EXCHANGE, "name": edition.exchange_zh, "name_en": edition.exchange_en}
        Party.objects.get_or_create(code=edition.exchange, defaults=names)
