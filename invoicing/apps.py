from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy


class InvoicingConfig(AppConfig):
    name = "invoicing"
    verbose_name = gettext_lazy("Money")

    def ready(self) -> None:
        import_module("invoicing.files")
        import_module("invoicing.integrity")
        import_module("invoicing.schedule")
