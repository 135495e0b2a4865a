from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy


class WarehousesConfig(AppConfig):
    name = "warehouses"
    verbose_name = gettext_lazy("Warehouses")

    def ready(self) -> None:
        import_module("warehouses.integrity")
