from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy


class DeliveryConfig(AppConfig):
    name = "delivery"
    verbose_name = gettext_lazy("Delivery")

    def ready(self) -> None:
        import_module("delivery.at_places")
        import_module("delivery.board.wiring")
        import_module("delivery.files")
        import_module("delivery.fot.objections")
        import_module("delivery.integrity")
        import_module("delivery.redating")
        import_module("delivery.schedule")
