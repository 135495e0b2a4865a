from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from portal.web.actions import signed_in
from portal.web.admin_pages import LabelledInline, LabelledRows, ReadOnlyAdmin, ReferenceAdmin
from warehouses.models import Band, Brand, Designation, Indicator, PickupPoint, Place, Receipt
from warehouses.places.admin_forms import KeepsProductsInUse, PickupPointForm, PlaceForm, why_point_stays


class OwnExchangeAdmin(ReferenceAdmin):
    """Staff choose only their own exchange, and its places."""

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        user = signed_in(request)
        if db_field.name == "exchange":
            options["queryset"] = db_field.related_model.objects.filter(pk=user.party_id)
        elif db_field.related_model is Place:
            options["queryset"] = Place.objects.restrict(user)
        return super().formfield_for_foreignkey(db_field, request, **options)


class _Designations(KeepsProductsInUse, LabelledRows):
    pass


class Designations(LabelledInline):
    model = Designation
    formset = _Designations


@admin.register(Place)
class PlaceAdmin(OwnExchangeAdmin):
    form = PlaceForm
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
    list_select_related = ["owner__client"]
    search_fields = ["owner__code", "held_for"]

    @admin.display(description=_("Units"))
    def units(self, receipt: Receipt) -> str:
        return receipt.units


class Bands(LabelledInline):
    model = Band


@admin.register(Indicator)
class IndicatorAdmin(OwnExchangeAdmin):
    list_display = ["product", "code", "name", "unit", "minimum", "maximum", "error_margin", "example"]
    list_filter = ["product"]
    inlines = [Bands]
    fixed = ("exchange", "product", "code")


@admin.register(Brand)
class BrandAdmin(OwnExchangeAdmin):
    list_display = ["code", "product", "name", "manufacturer", "premium", "is_active"]
    fixed = ("exchange", "code", "product")


@admin.register(PickupPoint)
class PickupPointAdmin(OwnExchangeAdmin):
    form = PickupPointForm
    list_display = ["name", "place", "product", "dynamic", "premium"]
    fixed = ("exchange", "place", "product")

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        *rest, protected = super().get_deleted_objects(objs, request)
        return *rest, protected or [str(text) for text in map(why_point_stays, objs) if text]
