from django.apps import AppConfig
from django.utils.translation import gettext_lazy

from portal.core import subjects


class DeliveryConfig(AppConfig):
    name = "delivery"
    verbose_name = gettext_lazy("Delivery")

    def ready(self) -> None:
        subjects.register(
            "delivery.core",
            "delivery.processes.rolling",
            "delivery.processes.one_off",
            "delivery.processes.zce",
            "delivery.processes.fot",
            "delivery.processes.eggs",
            "delivery.processes.board",
            "delivery.processes.lading",
            "delivery.processes.efp",
            "delivery.processes.auctions",
        )
