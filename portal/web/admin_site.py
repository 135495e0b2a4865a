"""Django's admin, with the pages that each subject has for it."""

from importlib import import_module

from django.contrib import admin
from django.contrib.admin.apps import AdminConfig
from django.utils.translation import gettext_lazy as _

from portal.core import subjects


class Config(AdminConfig):
    def ready(self) -> None:
        super().ready()
        admin.site.site_header = admin.site.site_title = _("Jiaoge reference data")
        for module in subjects.modules("admin"):
            import_module(module)
