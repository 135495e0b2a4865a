from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy


class WarehousesConfig(AppConfig):
    name = "warehouses"
    verbose_name = gettext_lazy("Warehouses")

    def ready(self) -> None:
        # `findings` listens for reports, and nothing else that is loaded at the start imports it.
        for name in ("files", "integrity", "redating", "schedule", "services.findings"):
            import_module(f"warehouses.{name}")
