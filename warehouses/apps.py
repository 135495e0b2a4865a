from django.apps import AppConfig
from django.utils.translation import gettext_lazy

from portal.core import subjects


class WarehousesConfig(AppConfig):
    name = "warehouses"
    verbose_name = gettext_lazy("Warehouses")

    def ready(self) -> None:
        subjects.register(
            "warehouses.inspection",
            "warehouses.receipts",
            "warehouses.load_in",
            "warehouses.load_out",
            "warehouses.disputes",
            "warehouses.places",
            "warehouses.schedule",
        )
