from django.apps import AppConfig
from django.utils.translation import gettext_lazy

from portal.core import subjects


class DeliveryConfig(AppConfig):
    name = "delivery"
    verbose_name = gettext_lazy("Delivery")

    def ready(self) -> None:
        # The core calls the processes in this order, and their entries and events keep it.
        subjects.register(
            "delivery.core",
            "delivery.processes.rolling",
            "delivery.processes.fot",
            "delivery.processes.eggs",
            "delivery.processes.board",
            "delivery.processes.zce",
            "delivery.processes.auctions",
            "delivery.processes.efp",
            "delivery.processes.one_off",
            "delivery.processes.lading",
        )
