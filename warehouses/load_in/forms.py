"""The actions of a load-in."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.core import clock, hours
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.formatting import money
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.choices import coded_names
from portal.web.fields import (
    AccountField,
    AgencyField,
    DayField,
    LotsField,
    PriceField,
    QuantityField,
    RowField,
    TradingCodeField,
    attachment_field,
    offer,
    product_field,
    reason_field,
    refreshing_select,
    vehicle_field,
)
from rulebook import crops
from rulebook.contracts import ContractRules
from rulebook.errors import refusal_of
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.goods.fields import bonded_field, brand_field, hide, origin_field, paid_through_field
from warehouses.goods.standards import missing_papers
from warehouses.goods.terms import rules_of
from warehouses.load_in import applications, arrivals, forecasts, papers
from warehouses.models import Brand, Designation, Inspection, LoadIn, Paper, Place, Truck
from warehouses.receipts import registration

State = LoadIn.State


def _rules(load_in: LoadIn) -> ContractRules:
    return rules_of(load_in, Rulebook(clock.today()))


def _forfeit(load_in: LoadIn) -> Facts:
    moment = hours.current(load_in.exchange_id)
    amount = forecasts.forfeit(load_in, moment.rulebook, moment.business_day).result
    return [(_("Deposit that the owner forfeits by stopping now (yuan)"), money(amount))] if amount else []


class _NewGoods(CaseAction):
    product = product_field(widget=refreshing_select())
    place = RowField(Place, _("Place"))
    lots = LotsField(label=_("Lots"))
    bonded = bonded_field()
    brand = brand_field()
    origin = origin_field()
    produced_on = DayField(label=_("Produced on"), required=False, help_text=_("For cotton and sugar."))

    def offer_places(self, **where: Any) -> ContractRules | None:
        """Only the fields that the chosen product needs stay on the page."""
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
    title, done = (
        Text("Forecast a delivery"),
        Text("The deposit is held, and the warehouse has the forecast."),
    )
    intro = Text(
        "The deposit comes back as the goods arrive. Once the warehouse has accepted, it keeps the rest."
    )
    slug, service, permission = "new", forecasts.forecast, Permission.OWN_GOODS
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
    title, done = Text("Apply for factory receipts"), Text("The exchange has the application.")
    slug, service, permission = "factory", applications.apply_as_factory, Permission.RUN_WAREHOUSE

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


class _ByWarehouse(CaseAction):
    model, permission = LoadIn, Permission.RUN_WAREHOUSE


class Decline(_ByWarehouse):
    title, done = Text("Decline"), Text("Declined.")
    slug, service, states = "decline", forecasts.decline, (State.FORECAST, State.WEIGHED)

    reason = reason_field()


class Accept(_ByWarehouse):
    title, done = Text("Accept the forecast"), Text("The forecast is accepted.")
    slug, service, states, instead = "accept", forecasts.accept, (State.FORECAST,), [Decline]
    intro = Text("You keep room for these goods. Until you accept, they cannot be weighed in.")

    @classmethod
    def obstacle(cls, row: LoadIn) -> Text | None:
        return super().obstacle(row) or refusal_of(
            forecasts.require_acceptable, row, _rules(row), clock.today()
        )


class FinishWeighing(_ByWarehouse):
    title, done = Text("Finish weighing"), Text("The weighing is finished, and the deposit is settled.")
    intro = Text(
        "No more trucks can be added. If the owner stops here, it forfeits the deposit on what has not come."
    )
    permission, actors = Permission.TAKE_PART, ("operator", "member")
    slug, service, states = "finish", forecasts.finish_weighing, (State.ACCEPTED,)

    @classmethod
    def obstacle(cls, row: LoadIn) -> Text | None:
        return super().obstacle(row) or (None if row.weighed else Text("No truck has been weighed yet."))

    def about(self) -> Facts:
        return [
            *super().about(),
            *(_forfeit(self.target) if self.user.party_id == self.target.member else ()),
        ]


class Weigh(_ByWarehouse):
    title, done = Text("Weigh a truck in"), Text("The weight is recorded.")
    slug, service, states, answer = "weigh", arrivals.weigh, (State.ACCEPTED,), Truck

    vehicle = vehicle_field()
    weighed = QuantityField(
        label=_("Weight of the load"), help_text=_("In tonnes, or in the product's own unit.")
    )

    @classmethod
    def obstacle(cls, row: LoadIn) -> Text | None:
        return super().obstacle(row) or refusal_of(
            registration.require_open, _rules(row), row.place, clock.today()
        )


class _Inspect(_ByWarehouse):
    states, answer = (State.ACCEPTED, State.WEIGHED), Inspection


class OrderInspection(_Inspect):
    title, done = Text("Order an inspection"), Text("The agency has the job.")
    intro = Text(
        "It replaces any earlier inspection of these goods. The owner bears its fee, unless the rules put it on you."
    )
    slug, service = "inspect", applications.order_inspection

    agency = AgencyField()

    def destination(self, result: Inspection) -> str:
        return result.url


class WaiveInspection(_Inspect):
    title, done = Text("Go by the certificate of analysis"), Text("Now enter the values of the certificate.")
    slug, service = "waive-inspection", applications.waive_inspection

    @classmethod
    def obstacle(cls, row: LoadIn) -> Text | None:
        return super().obstacle(row) or refusal_of(applications.require_waivable, row, _rules(row))

    def destination(self, result: Inspection) -> str:
        return result.address("report")


class Apply(_ByWarehouse):
    title, done = Text("Apply for the receipts"), Text("The exchange has the application.")
    slug, service, states = "apply", applications.apply, (State.WEIGHED,)
    confirm = True

    storage_paid_through = paid_through_field()

    @classmethod
    def obstacle(cls, row: LoadIn) -> Text | None:
        return super().obstacle(row) or refusal_of(
            applications.require_ready, row, _rules(row), clock.today()
        )

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial.setdefault("storage_paid_through", self.target.storage_paid_through)
        hide(self, storage_paid_through=_rules(self.target).has_rule("storage_from_registration"))

    def consequences(self, result: LoadIn) -> Facts:
        return [*result.facts(), *((_("Working"), line.text) for line in result.working)]


class AddPaper(CaseAction):
    title, done = Text("Send a document"), Text("The document is filed.")
    model, permission, actors, answer = LoadIn, Permission.TAKE_PART, ("member", "operator"), Paper
    slug, service, states = "add-paper", papers.add, papers.OPEN_TO_PAPERS

    kind = forms.ChoiceField(label=_("Kind"), choices=Paper.Kind.choices)
    file = attachment_field(required=True)

    def prepare_page(self) -> None:
        super().prepare_page()
        missing = missing_papers(self.target, _rules(self.target))
        self.initial.setdefault("kind", missing[0] if missing else Paper.Kind.OTHER)


class Withdraw(CaseAction):
    title, done = Text("Withdraw"), Text("The load-in is withdrawn.")
    intro = Text("Once the warehouse has accepted, it keeps the deposit on the goods that have not come.")
    model, permission = LoadIn, Permission.OWN_GOODS
    slug, service, states = "withdraw", forecasts.withdraw, (State.FORECAST, State.ACCEPTED, State.WEIGHED)

    def about(self) -> Facts:
        return [*super().about(), *_forfeit(self.target)]


class _ByExchange(CaseAction):
    model, permission, states = LoadIn, Permission.REGISTER_RECEIPTS, (State.APPLIED,)


class Reject(_ByExchange):
    title, done = Text("Reject"), Text("Rejected.")
    slug, service = "reject", applications.reject

    reason = reason_field()


class Approve(_ByExchange):
    title, done = Text("Register the receipts"), Text("The receipts are registered.")
    slug, service, instead = "approve", applications.approve, [Reject]

    @classmethod
    def obstacle(cls, row: LoadIn) -> Text | None:
        return super().obstacle(row) or refusal_of(
            applications.require_current, row, _rules(row), clock.today()
        )


class _OnPaper(CaseAction):
    model, permission, states = Paper, Permission.RUN_WAREHOUSE, (Paper.State.PENDING,)


class RejectPaper(_OnPaper):
    title, done = Text("Reject"), Text("Rejected.")
    slug, service = "reject", papers.reject

    reason = reason_field()


class AcceptPaper(_OnPaper):
    title, done = Text("Mark as checked"), Text("The document is checked.")
    slug, service, instead = "accept", papers.accept, [RejectPaper]

    def alternatives(self) -> list[dict[str, Any]]:
        return [{"title": _("Open the file"), "url": self.target.address("file")}, *super().alternatives()]


NEW = (Forecast, ApplyAsFactory)
LOAD_IN = (
    Accept,
    Weigh,
    FinishWeighing,
    OrderInspection,
    WaiveInspection,
    Apply,
    Approve,
    AddPaper,
    Decline,
    Reject,
    Withdraw,
)
PAPER = (AcceptPaper, RejectPaper)
