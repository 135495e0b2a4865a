from django.contrib import admin

from delivery.models import Ban, Delivery, MatchRun
from portal.admin import ReadOnlyAdmin, ReferenceAdmin


@admin.register(Ban)
class BanAdmin(ReferenceAdmin):
    list_display = ["client", "product", "begins", "ends"]
    raw_id_fields = ["client"]


@admin.register(Delivery)
class DeliveryAdmin(ReadOnlyAdmin):
    fields = list_display = ("number", "contract", "seller", "buyer", "lots", "payment", "state")


@admin.register(MatchRun)
class MatchRunAdmin(ReadOnlyAdmin):
    fields = list_display = ("number", "contract", "day", "pairs", "lower_bound", "digest")

    @admin.display(description="SHA-256")
    def digest(self, run: MatchRun) -> str:
        return run.sha256
