"""The admin of places and standards. Its forms refuse a change that would strand business."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from portal import db
from portal.web.actions import signed_in
from portal.web.admin_pages import LabelledInline, LabelledRows, ReadOnlyAdmin, ReferenceAdmin
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.models import Band, Brand, Designation, Indicator, PickupPoint, Place, Receipt
from warehouses.places import business


def _live_at(place: Place, product: str = "", *, bonded_only: bool = False) -> str | None:
    """Find unfinished business at the place, after waiting for any registration that is under way there."""
    db.lock(f"place {place.pk}")
    return business.live_at(place, product, bonded_only=bonded_only)


class PlaceForm(forms.ModelForm):
    def clean(self) -> dict[str, Any]:
        place = self.instance
        data = self.cleaned_data
        if place._state.adding:
            return data
        if "operator" in self.changed_data and (
            number := _live_at(place) or business.owed_to_operator(place)
        ):
            text = Text(
                "The operator cannot change while {place} has unfinished business, such as {number}.",
                place=place.pk,
                number=number,
            )
            self.add_error("operator", str(text))
        if place.takes_bonded and not data["takes_bonded"] and (number := _live_at(place, bonded_only=True)):
            text = Text(
                "{place} must take bonded goods while it has unfinished business in them, such as {number}.",
                place=place.pk,
                number=number,
            )
            self.add_error("takes_bonded", str(text))
        return data


class KeepsProductsInUse(LabelledRows):
    def clean(self) -> None:
        super().clean()
        place = self.instance
        for form in self.initial_forms:
            data = getattr(form, "cleaned_data", {})
            product = form.initial.get("product", "")
            removed = product and (data.get("DELETE") or data.get("product", product) != product)
            if removed and (number := _live_at(place, product)):
                text = Text(
                    "{product} cannot be removed while {place} has unfinished business in it, such as {number}. "
                    "To stop new goods from coming, set its capacity to 0.",
                    product=product_named(product).name,
                    place=place.pk,
                    number=number,
                )
                raise forms.ValidationError(str(text))


def why_point_stays(point: PickupPoint) -> Text | None:
    """Say why a point cannot change or go. A dynamic point decides what receipts are paid (Iron Ore 39)."""
    if number := business.live_at(point.place, point.product):
        return Text(
            "Owners rely on this pick-up point while {place} has unfinished business, such as {number}.",
            place=point.place_id,
            number=number,
        )
    return None


class PickupPointForm(forms.ModelForm):
    def clean(self) -> dict[str, Any]:
        point = self.instance
        if not point._state.adding and "dynamic" in self.changed_data and (text := why_point_stays(point)):
            self.add_error("dynamic", str(text))
        return self.cleaned_data


class OwnExchangeAdmin(ReferenceAdmin):
    """Staff choose only their own exchange, and its places."""

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        user = signed_in(request)
        if db_field.name == "exchange":
            options["queryset"] = db_field.related_model.objects.filter(pk=user.party_id)
        elif db_field.related_model is Place:
            options["queryset"] = Place.objects.restrict(user)
        return super().formfield_for_foreignkey(db_field, request, **options)


class Designations(LabelledInline):
    model = Designation
    formset = KeepsProductsInUse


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
