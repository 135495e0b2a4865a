from django.contrib import admin

from portal.admin import ReadOnlyAdmin, ReferenceAdmin
from warehouses.models import Band, Brand, Designation, Indicator, PickupPoint, Place, Receipt


class Designations(admin.TabularInline):
    model = Designation
    extra = 1


@admin.register(Place)
class PlaceAdmin(ReferenceAdmin):
    fields = [
        "code",
        "exchange",
        "kind",
        "name",
        "name_en",
        "operator",
        "group",
        "takes_bonded",
        "customs_office",
        "agency",
        "factory_qualified",
    ]
    list_display = ["code", "name", "kind", "operator", "group"]
    list_filter = ["kind"]
    search_fields = ["code", "name", "name_en"]
    inlines = [Designations]
    fixed = ("code", "exchange", "kind")


@admin.register(Receipt)
class ReceiptAdmin(ReadOnlyAdmin):
    fields = list_display = ("number", "units", "owner", "lots", "held_for")
    search_fields = ["owner__code", "held_for"]


class Bands(admin.TabularInline):
    model = Band
    extra = 1


@admin.register(Indicator)
class IndicatorAdmin(ReferenceAdmin):
    list_display = ["product", "code", "name", "unit", "minimum", "maximum", "error_margin", "example"]
    list_filter = ["product"]
    inlines = [Bands]
    fixed = ("exchange", "product", "code")


@admin.register(Brand)
class BrandAdmin(ReferenceAdmin):
    list_display = ["code", "product", "name", "manufacturer", "premium", "is_active"]
    fixed = ("exchange", "code", "product")


@admin.register(PickupPoint)
class PickupPointAdmin(ReferenceAdmin):
    list_display = ["name", "place", "product", "dynamic", "premium"]
    fixed = ("exchange", "place", "product")
