"""The forms that start a load-in, and the pages of its actions that fill in or show something."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.formatting import money
from portal.web.actions import Facts
from portal.web.cases import NewCase
from portal.web.choices import coded_names
from portal.web.fields import (
    AccountField,
    DayField,
    LotsField,
    PriceField,
    RowField,
    TradingCodeField,
    offer,
    product_field,
    refreshing_select,
)
from portal.web.transitions import TransitionForm, form_for
from rulebook import crops
from rulebook.contracts import ContractRules
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.goods.fields import bonded_field, brand_field, hide, paid_through_field
from warehouses.load_in import applications, forecasts, papers
from warehouses.models import Brand, Designation, Inspection, LoadIn, Paper, Place


class _NewGoods(NewCase):
    product = product_field(widget=refreshing_select())
    place = RowField(Place, _("Place"))
    lots = LotsField(label=_("Lots"))
    bonded = bonded_field()
    brand = brand_field()
    origin = forms.ChoiceField(
        label=_("Origin"), choices=[("", _("Choose…")), *LoadIn.Origin.choices], required=False
    )
    produced_on = DayField(label=_("Produced on"), required=False, help_text=_("For cotton and sugar."))

    def offer_places(self, **where: Any) -> ContractRules | None:
        """Offer the designated products and places, and leave out the fields that the chosen product does not need."""
        designations = Designation.objects.filter(**where)
        products = designations.order_by("product").values_list("product", flat=True).distinct()
        if not products:
            self.closed = Text("No warehouse of this kind is designated yet.")
        product = offer(self, "product", [(code, product_named(code).name) for code in products])
        places = Place.objects.filter(pk__in=designations.filter(product=product).values("place"))
        offer(self, "place", coded_names(places.order_by("pk")))
        rules = Rulebook(clock.today()).of_goods(product) if product else None
        brands = [(brand.pk, brand) for brand in Brand.objects.filter(product=product, is_active=True)]
        offer(self, "brand", brands)
        has_origins = bool(rules and "origins" in rules.parameters)
        if has_origins:
            self.fields["origin"].required = self.fields["brand"].required = True
        self.fields["produced_on"].required = ages = bool(rules and crops.ages(rules))
        hide(self, produced_on=not ages)
        hide(self, brand=not brands, origin=not has_origins, bonded=not (rules and rules.value("bonded")))
        return rules


class Forecast(_NewGoods):
    title = Text("Forecast a delivery")
    done = Text("The deposit is held, and the warehouse has the forecast.")
    intro = Text(
        "The deposit comes back as the goods arrive. Once the warehouse has accepted, it keeps the rest."
    )
    service = forecasts.forecast
    permission = Permission.OWN_GOODS
    confirm = True

    owner = AccountField()
    in_sacks = forms.BooleanField(label=_("In gunny sacks"), required=False)
    arrival_day = DayField(label=_("Arrival day"))
    transport = forms.CharField(label=_("Vehicles or vessel"), max_length=200, required=False)
    field_order = ["product", "owner"]

    def prepare_page(self) -> None:
        rules = self.offer_places(place__kind__in=[Place.Kind.STORAGE, Place.Kind.TRANSIT])
        hide(
            self,
            in_sacks=not rules
            or "sacks_per_tonne" not in rules.parameters
            or rules.has_rule("always_in_sacks"),
        )
        if rules and not self.initial.get("arrival_day"):
            self.initial["arrival_day"] = rules.period_end(clock.today(), "arrival_notice_period")


class ApplyAsFactory(_NewGoods):
    title = Text("Apply for factory receipts")
    done = Text("The exchange has the application.")
    slug = "factory"
    service = applications.apply_as_factory
    permission = Permission.RUN_WAREHOUSE

    owner = TradingCodeField(_("Owner"))
    quality_premium = PriceField(
        label=_("Quality premium"), required=False, help_text=_("For bonded goods only.")
    )
    storage_paid_through = paid_through_field()
    field_order = ["product", "owner"]

    def prepare_page(self) -> None:
        rules = self.offer_places(place__kind=Place.Kind.FACTORY, place__operator=self.user.party_id)
        hide(
            self,
            quality_premium=not (rules and rules.value("bonded")),
            storage_paid_through=bool(rules and rules.has_rule("storage_from_registration")),
        )


NEW = (Forecast, ApplyAsFactory)


@form_for(forecasts.finish_weighing, forecasts.withdraw)
class Stop(TransitionForm):
    def costs(self) -> Facts:
        moment = self.act.moment
        amount = forecasts.forfeit(self.target, moment.rulebook, moment.business_day).result
        if amount and self.user.party_id == self.target.member:
            return [(_("Deposit that the owner forfeits by stopping now (yuan)"), money(amount))]
        return []


@form_for(applications.order_inspection)
class OrderInspection(TransitionForm):
    def destination(self, result: Inspection) -> str:
        return result.url


@form_for(applications.waive_inspection)
class WaiveInspection(TransitionForm):
    def destination(self, result: Inspection) -> str:
        return result.address("report")


@form_for(applications.apply)
class Apply(TransitionForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(storage_paid_through=self.target.storage_paid_through)
        hide(self, storage_paid_through=self.rules.has_rule("storage_from_registration"))

    def consequences(self, result: LoadIn) -> Facts:
        return [*result.facts(), *((_("Working"), line.text) for line in result.working)]


@form_for(papers.add)
class AddPaper(TransitionForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        missing = papers.missing(self.target, self.rules)
        self.fill(kind=missing[0] if missing else Paper.Kind.OTHER)


@form_for(papers.accept)
class AcceptPaper(TransitionForm):
    def alternatives(self) -> list[dict[str, Any]]:
        return [{"title": _("Open the file"), "url": self.target.address("file")}, *super().alternatives()]
