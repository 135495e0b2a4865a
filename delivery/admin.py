from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from delivery.models import Ban, Delivery, MatchRun
from portal.admin import ReadOnlyAdmin, ReferenceAdmin


@admin.register(Ban)
class BanAdmin(ReferenceAdmin):
    list_display = ["client", "product", "begins", "ends"]
    raw_id_fields = ["client"]


@admin.register(Delivery)
class DeliveryAdmin(ReadOnlyAdmin):
    fields = list_display = ("number", "contract", "seller", "buyer", "lots", "payment", "state")
    list_select_related = ["contract", "seller__client", "buyer__client"]


@admin.register(MatchRun)
class MatchRunAdmin(ReadOnlyAdmin):
    fields = list_display = ("number", "contract", "day", "pairs", "lower_bound", "digest")
    list_select_related = ["contract"]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).defer("snapshot")

    @admin.display(description="SHA-256")
    def digest(self, run: MatchRun) -> str:
        return run.sha256
