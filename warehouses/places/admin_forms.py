"""The admin's forms for places. They refuse a change that would strand business."""

from typing import Any

from django import forms

from portal import db
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.models import PickupPoint, Place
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


class KeepsProductsInUse(forms.BaseInlineFormSet):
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
