"""The actions of board delivery."""

from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.board import batches, claims, clearing, figures, intentions, progress, retests, terms
from delivery.forms import ForPosition
from delivery.fot.offers import sites
from delivery.models.board import SIDES, Batch, Blame, BoardIntention, Claim, Shipment
from delivery.selectors import offers
from portal import clock
from portal.models import Contract
from portal.permissions import Permission
from portal.selectors.rules import Rulebook
from portal.services import hours
from portal.templatetags.figures import money
from portal.web.actions import Action, Facts
from portal.web.cases import CaseAction
from portal.web.fields import (
    AgencyField,
    AmountField,
    DayField,
    LotsField,
    PriceField,
    QuantityField,
    RowField,
    attachment_field,
    offer,
    reason_field,
)
from rulebook import board, grading
from rulebook.contracts import ONE_OFF, ROLLING, ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.positions import SHORT
from rulebook.text import Text
from warehouses.forms import reports
from warehouses.forms.disputes import CodesField
from warehouses.forms.fields import hide
from warehouses.models import Place

State = Shipment.State
BOTH_SIDES = ("member", "buyer_member")
_PREFIX = "value_"


def rules_of(row: Shipment) -> ContractRules:
    return Rulebook(clock.today()).of(row.delivery.contract)


def _words(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=120, **options)


def _grounds() -> forms.CharField:
    field = reason_field()
    field.label = _("Grounds")
    return field


def _side() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("For"),
        choices=[("", _("Choose…")), *SIDES],
        required=False,
        help_text=_("Needed only where both clients are yours."),
    )


class _OptionalValues(reports._Values):
    def clean(self, value: Any) -> dict[str, list[Decimal]]:
        return super().clean(value) if value and value != "{}" else {}


class _WithValues(Action):
    """Indicators: a field for each on the page, and the one object `values` in the API."""

    values = _OptionalValues(label=_("Values"), required=False, help_text=_("By the indicator's code."))

    def add_indicators(self, standard: grading.Standard) -> None:
        self.standard = standard
        for code, indicator in standard.items():
            self.fields[_PREFIX + code] = reports._field(indicator, 1, False)

    def show_indicators(self) -> None:
        """The service says what is missing, so the fields are marked as required only for the eye."""
        hide(self, values=True)
        for code, indicator in getattr(self, "standard", {}).items():
            self.fields[_PREFIX + code].required = not indicator.optional

    def arguments(self) -> dict[str, Any]:
        data = {name: value for name, value in self.cleaned_data.items() if not name.startswith(_PREFIX)}
        typed = {
            name.removeprefix(_PREFIX): found for name, found in self.cleaned_data.items() if name not in data
        }
        values: dict[str, Decimal] = {}
        for code, found in (typed | data["values"]).items():
            if len(found) > 1:
                raise Refusal(Text("{code}: give one value.", code=code), field=code)
            if found:
                values[code] = found[0]
        return data | {"values": values}

    def refuse(self, refusal: Refusal) -> None:
        if _PREFIX + refusal.field in self.fields:
            refusal.field = _PREFIX + refusal.field
        super().refuse(refusal)


class Offer(_WithValues, ForPosition):
    title, button = Text("Offer board delivery"), Text("Offer")
    done = Text("The intention is filed, with your description of the goods.")
    intro = Text("For goods that have no receipts. Buyers read your description before they respond.")
    side = SHORT
    nothing_open = Text(
        "None of your clients is net short in a contract that takes board intentions now. They are taken on the "
        "trading days of the delivery month."
    )

    place = RowField(Place, _("Place"))
    lots = LotsField(label=_("Lots"))
    premium = PriceField(label=_("Your premium, or a discount with a minus"), required=False)
    grade = _words(_("Grade"), required=False)
    crop_year = forms.RegexField(r"^20[0-9]{2}$", label=_("Crop year"), required=False, strip=True)
    storage = _words(_("Stored at"), required=False)
    origin = _words(_("Place of production"), required=False)
    port_company = _words(_("Company at the port"), required=False)
    gross_calorific = QuantityField(label=_("Gross calorific value, dry (kcal/kg)"), required=False)
    dry_volatile = QuantityField(label=_("Volatile matter, dry (%)"), required=False)
    ash_fusibility = QuantityField(label=_("Ash fusibility (°C)"), required=False)
    coal_class = _words(_("Class of coal, and of any that is mixed in"), required=False)
    manufacturer = _words(_("Manufacturer"), required=False)
    contact = _words(_("Contact"), required=False)
    file = attachment_field(required=False, label=_("The inspection report"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.order_fields(["contract", "account", "place", "lots"])
        self.asked: set[str] = set()
        code = str(self.data.get("contract", "")).replace("\0", "")
        if contract := Contract.objects.filter(pk=code).first():
            self._ask(Rulebook(clock.today()).of(contract))

    def _ask(self, rules: ContractRules) -> None:
        if rules.asks("board_delivery") and not self.asked:
            self.asked = {*rules.value("board_description"), *["premium"] * rules.asks("board_own_premium")}
            if rules.asks("board_declares_indicators"):
                self.add_indicators(figures.standard(rules, clock.today()))

    def is_open(self, contract: Contract, rules: ContractRules, moment: hours.Moment) -> bool:
        day = moment.today
        takes = rules.is_rolling_day(day) or (offers.is_last_day(rules, day) and rules.asks("fot_in_one_off"))
        return rules.asks("board_delivery") and takes and moment.now < offers.declaration_deadline(rules, day)

    def prepare_places(self, contract: Contract, moment: hours.Moment, account: str, held: int) -> None:
        rules = moment.rulebook.of(contract)
        self._ask(rules)
        places = sites(rules, ONE_OFF if offers.is_last_day(rules, moment.today) else ROLLING)
        offer(self, "place", self.stock_choices(contract, {Stock(one.pk, False): None for one in places}))
        left = held - offers.declared_lots(offers.standing(contract).filter(account=account))[account]
        self.initial["lots"] = self.initial.get("lots") or max(left, 0) or ""

    def prepare_page(self) -> None:
        super().prepare_page()
        self.show_indicators()
        hide(self, **{name: name not in self.asked for name in (*intentions.DESCRIPTION, "premium", "file")})
        for name in self.asked - {"premium"}:
            self.fields[name].required = True

    def perform(self) -> BoardIntention:
        return intentions.offer(by=self.user, **self.arguments())


class _Step(CaseAction):
    model: ClassVar[Any] = Shipment
    permission = Permission.DECLARE
    states: ClassVar[Any] = (State.LOADING,)
    actors: ClassVar[Any] = BOTH_SIDES

    def prepare_page(self) -> None:
        super().prepare_page()
        if "side" in self.fields:
            hide(self, side=self.target.member != self.target.buyer_member)


class _Ruling(_Step):
    permission, actors = Permission.REVIEW, ("exchange_id",)


class FileForm(_Step):
    title, done = (
        Text("File the Confirmation Form"),
        Text("The form is filed. The seller must now confirm it."),
    )
    intro = Text(
        "Enter what you have agreed with the seller. It cannot be changed unless the seller sends it back."
    )
    slug, service, confirm = "file-form", terms.file_form, True
    states, actors = (State.MATCHED, State.SENT_BACK), ("buyer_member",)

    conveyance = forms.ChoiceField(label=_("Conveyance"), choices=Shipment.Conveyance.choices)
    ships = LotsField(label=_("Ships"), required=False, help_text=_("For coal by ship. One, if left empty."))
    point = _words(_("Delivery point"), required=False, help_text=_("The matched place, if left empty."))
    start_day = DayField(label=_("Starts on"))
    daily_tonnes = QuantityField(label=_("Tonnes each day"), required=False)
    agency = AgencyField(required=False)
    clearing = forms.ChoiceField(
        label=_("Cleared by"),
        choices=[("exchange", _("The exchange")), ("sides", _("The sides themselves"))],
        required=False,
        help_text=_("If the sides clear, the exchange returns the money and guarantees nothing more."),
    )

    def prepare_page(self) -> None:
        super().prepare_page()
        row, rules = self.target, rules_of(self.target)
        last, _article = board.latest_start(rules, row.notice_day, row.last_day)
        first = max(clock.today(), row.delivery.handover_day)
        self.fields["start_day"].help_text = str(Text("From {first} to {last}.", first=first, last=last))
        usual, by_agency = rules.parameters.get("board_daily_tonnes"), rules.asks("board_agency_inspects")
        self.initial.update({"start_day": row.start_day or last, "daily_tonnes": usual and usual.value})
        self.initial.update(
            {
                "conveyance": row.conveyance or ("ship" if by_agency else "truck"),
                "agency": row.agency_id,
            }
        )
        hide(self, ships=not by_agency, agency=not by_agency, point=rules.asks("board_point_fixed"))


class SendBack(_Step):
    title, done = Text("Send the form back"), Text("The form is sent back.")
    intro = Text(
        "If no form is confirmed in time, the exchange lets this one stand or decides who is at fault."
    )
    slug, service, states, actors = "send-back", terms.send_back, (State.PROPOSED,), ("member",)

    reason = reason_field()


class ConfirmForm(_Step):
    title, done = Text("Confirm the Confirmation Form"), Text("The form is confirmed.")
    slug, service, instead = "confirm-form", terms.confirm_form, [SendBack]
    states, actors = (State.PROPOSED, State.SENT_BACK), ("member",)


class UpholdForm(_Ruling):
    title, done = Text("Let the form stand"), Text("The form stands.")
    slug, service, states, confirm = "uphold-form", terms.uphold_form, (State.SENT_BACK,), True

    reason = reason_field()


class Arrive(_Step):
    title, done = Text("Give notice of arrival"), Text("The seller has been told.")
    slug, service, actors = "arrive", terms.arrive, ("buyer_member",)

    carrier = _words(_("Ship or vehicles"))

    @classmethod
    def applies(cls, row: Shipment) -> bool:
        return super().applies(row) and not row.arrived_on and rules_of(row).asks("board_arrival_period")


class Ready(_Step):
    title, done = Text("Record the port application or transit agreement"), Text("It is recorded.")
    slug, service = "ready", terms.ready

    reference = _words(_("Its number, and with whom"))

    @classmethod
    def applies(cls, row: Shipment) -> bool:
        return super().applies(row) and bool(terms.who_readies(row, rules_of(row)))

    @classmethod
    def firms(cls, row: Shipment) -> tuple[str, ...]:
        return tuple(terms.who_readies(row, rules_of(row)) or row.sides)


class InspectFirst(_Step):
    title, done = Text("Inspect before loading"), Text("The agency has the order.")
    intro = Text(
        "You pay the agency. If the coal fails, the seller is in default unless you take it all the same."
    )
    slug, service, actors = "inspect", terms.inspect_first, ("buyer_member",)

    @classmethod
    def applies(cls, row: Shipment) -> bool:
        return super().applies(row) and bool(row.agency_id) and not (row.report_id or row.batches.exists())


class Waive(_Step):
    title, done = Text("Take the coal all the same"), Text("The loading can go ahead.")
    slug, service, actors = "waive", terms.waive, ("buyer_member",)

    @classmethod
    def applies(cls, row: Shipment) -> bool:
        return super().applies(row) and figures.report_fails(row)


class Load(_WithValues, _Step):
    title, done = Text("Present a batch"), Text("The batch is recorded.")
    slug, answer, actors, confirm = "load", Batch, ("member",), True

    carrier = _words(_("Ship or vehicles"))
    prescribed_tonnes = QuantityField(
        label=_("Tonnes prescribed for this ship"),
        required=False,
        help_text=_("An equal share, if left empty."),
    )
    tonnes = QuantityField(label=_("Tonnes weighed"), required=False)
    pieces = LotsField(label=_("Spot check: all the pieces"), required=False)
    checked_pieces = LotsField(label=_("Spot check: pieces weighed"), required=False)
    gross_kilograms = QuantityField(label=_("Spot check: their gross weight (kg)"), required=False)
    container_kilograms = QuantityField(label=_("Spot check: their containers (kg)"), required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not rules_of(self.target).asks("board_agency_inspects"):
            self.add_indicators(figures.standard(rules_of(self.target), clock.today()))

    @classmethod
    def applies(cls, row: Shipment) -> bool:
        return (
            super().applies(row)
            and figures.towards_quantity(figures.batches(row, *Batch.OPEN, Batch.State.CONFIRMED))
            < row.quantity
            and clock.today() <= figures.last_day(row, rules_of(row))
        )

    def prepare_page(self) -> None:
        super().prepare_page()
        self.show_indicators()
        row, by_sample = self.target, rules_of(self.target).asks("board_spot_check")
        hide(self, prescribed_tonnes=(row.ships or 0) < 2, tonnes=bool(row.agency_id))
        hide(self, **dict.fromkeys(batches.SPOT_CHECK, not by_sample))

    def perform(self) -> Batch:
        return batches.load(self.target, by=self.user, **self.arguments())


class Render(_Step):
    title, done = Text("Send the clearing information"), Text("The buyer must now confirm it.")
    intro = Text("The quantity, the quality and the payment are those of the confirmed batches.")
    slug, service, actors, confirm = "render", clearing.render, ("member",), True

    invoice_note = _words(_("When and how you will issue the invoice"), required=False)

    @classmethod
    def applies(cls, row: Shipment) -> bool:
        return super().applies(row) and figures.is_complete(row, rules_of(row))


class Object(_Step):
    title, done = Text("Object to the clearing"), Text("The exchange will set the payment.")
    slug, service, answer = "object", clearing.object_to, Claim
    states, actors = (State.CLEARING,), ("buyer_member",)

    grounds = _grounds()
    file = attachment_field(required=True, label=_("The evidence"))


class Confirm(_Step):
    title, done = Text("Confirm the clearing information"), Text("The seller is paid at the next close.")
    slug, service, instead = "confirm", clearing.confirm, [Object]
    states, actors = (State.CLEARING, State.OBJECTED), ("buyer_member",)


class _Claim(_Step):
    done, answer = Text("The application is filed."), Claim

    grounds = _grounds()
    file = attachment_field(required=True, label=_("The evidence"))
    side = _side()
    field_order = ["first_day", "last_day", "tonnes", "grounds"]


class ClaimFine(_Claim):
    title = Text("Claim a late fine")
    intro = Text(
        "For a delay that you could not settle with the other side. The exchange checks the evidence."
    )
    slug, service, states = "claim-fine", claims.claim_fine, claims.UNDER_WAY

    first_day = DayField(label=_("First day of delay"))
    last_day = DayField(label=_("Last day of delay"))
    tonnes = QuantityField(label=_("Tonnes delayed"), required=False, help_text=_("All, if left empty."))


class AskDeferral(_Claim):
    title = Text("Ask for a deferral")
    slug, service = "ask-deferral", claims.ask_deferral

    last_day = DayField(label=_("New last delivery day"))
    file = attachment_field(required=False, label=_("The evidence"))


def _is_overdue(row: Shipment) -> bool:
    return row.state == State.LOADING and clock.now() >= figures.final_deadline(row, rules_of(row))


class AskTermination(_Claim):
    title = Text("Apply to end the delivery")
    intro = Text(
        "The confirmed goods are paid for. The other side pays damages on the rest, unless it objects."
    )
    slug, service = "ask-termination", claims.ask_termination

    amicable = forms.BooleanField(
        label=_("We have agreed on the rest, and I claim no damages"), required=False
    )

    @classmethod
    def applies(cls, row: Shipment) -> bool:
        return _is_overdue(row) and not progress.termination(row)


class Defer(_Ruling):
    title, done = Text("Defer the last delivery day"), Text("The delivery is deferred.")
    slug, service = "defer", claims.defer

    last_day = DayField(label=_("New last delivery day"))
    reason = reason_field()

    def prepare_page(self) -> None:
        super().prepare_page()
        if asked := self.target.claims.filter(kind=Claim.Kind.DEFERRAL, state__in=Claim.OPEN).first():
            self.initial.update({"last_day": asked.last_day, "reason": asked.grounds})


class End(_Ruling):
    title, done = Text("End the delivery"), Text("It is settled at the next close.")
    slug, service, confirm = "end", claims.end, True

    blame = forms.ChoiceField(label=_("At fault"), choices=[("", _("Choose…")), *Blame.choices])
    reason = reason_field()

    @classmethod
    def applies(cls, row: Shipment) -> bool:
        return row.state == State.SENT_BACK or _is_overdue(row)

    def consequences(self, result: Shipment) -> Facts:
        rules = rules_of(result)
        breach = figures.breach(result, rules)
        return [
            *result.facts(),
            (_("Payment (yuan)"), money(figures.payment(result, rules).result)),
            (_("Default"), breach.charge.working[-1].text if breach else _("None")),
        ]


class _OnBatch(_Step):
    model = Batch
    states: ClassVar[tuple[str, ...]] = (Batch.State.PRESENTED,)


class Weigh(_OnBatch):
    title, done = Text("Certify the weight"), Text("The weight is recorded.")
    slug, service, confirm = "weigh", batches.weigh, True
    permission, actors = Permission.TAKE_PART, ("agency_id",)
    states = (Batch.State.MEASURING, Batch.State.PRESENTED)

    tonnes = QuantityField(label=_("Tonnes weighed"))

    def destination(self, result: Batch) -> str:
        return result.report.get_absolute_url() if result.report else result.get_absolute_url()


class AskRetest(_OnBatch):
    title, done = Text("Ask for a re-inspection"), Text("The exchange will choose an agency.")
    intro = Text("There is only one, and its result is final. You advance its costs.")
    slug, service = "reinspect", retests.ask

    indicators = CodesField(label=_("Indicators"))
    reason = reason_field()
    side = _side()

    @classmethod
    def applies(cls, row: Batch) -> bool:
        return super().applies(row) and not row.retest_id

    def prepare_page(self) -> None:
        super().prepare_page()
        allowed = retests.testable(self.target, rules_of(self.target.shipment))
        self.fields["indicators"].widget.choices = [(code, str(one.label)) for code, one in allowed.items()]


class Query(_OnBatch):
    title, done = Text("Dispute the weight"), Text("The exchange will decide on the batch.")
    slug, service, actors = "dispute-weight", batches.query, ("buyer_member",)

    reason = reason_field()

    @classmethod
    def applies(cls, row: Batch) -> bool:
        return super().applies(row) and not row.report_id


class ConfirmBatch(_OnBatch):
    title, done = Text("Confirm the batch"), Text("You have confirmed its quality and weight.")
    slug, service, instead = "confirm", batches.confirm, [AskRetest, Query]
    permission, states = Permission.SEE_DELIVERIES, (Batch.State.PRESENTED, Batch.State.NEGOTIATING)

    @classmethod
    def firms(cls, row: Batch) -> tuple[str, ...]:
        if row.state == Batch.State.NEGOTIATING:
            return (row.buyer_member,)
        unsigned = [firm for side, firm in row.shipment.firms.items() if side not in row.signatures]
        overdue = row.answer_by is not None and clock.now() >= row.answer_by
        return (*unsigned, *[row.exchange_id] * overdue) or (row.buyer_member,)

    def about(self) -> Facts:
        batch = self.target
        if not (batch.values and batch.tonnes and batch.deliverable):
            return super().about()
        worked = figures.amount(batch, rules_of(batch.shipment))[1]
        return [*super().about(), *((_("Working"), step.text) for step in worked.working)]


class Strike(_OnBatch):
    title, done = Text("Strike the batch"), Text("The batch no longer counts.")
    slug, service, permission = "strike", batches.strike, Permission.SEE_DELIVERIES
    states = (Batch.State.MEASURING, Batch.State.PRESENTED)

    reason = reason_field()

    @classmethod
    def firms(cls, row: Batch) -> tuple[str, ...]:
        return (row.exchange_id,) if row.is_measured_by_agency else (row.exchange_id, row.member)


class Assign(_Ruling):
    title, done = Text("Choose the agency"), Text("The agency has the order.")
    model, slug, service, states = Batch, "assign", retests.assign, Batch.IN_RETEST

    agency = AgencyField()


class _OnClaim(_Step):
    model = Claim
    states: ClassVar[tuple[str, ...]] = (Claim.State.REFERRED,)
    kinds: ClassVar[tuple[str, ...]] = (Claim.Kind.LATE_FINE, Claim.Kind.DEFERRAL, Claim.Kind.TERMINATION)

    @classmethod
    def applies(cls, row: Claim) -> bool:
        return super().applies(row) and row.kind in cls.kinds


class Contest(_OnClaim):
    title, done = Text("Object to the termination"), Text("The exchange will decide.")
    slug, service, states, actors = "contest", claims.contest, (Claim.State.FILED,), ("respondent",)

    reason = reason_field()


class Agree(_OnClaim):
    title, done = Text("Confirm the termination"), Text("It is settled at the next close.")
    intro = Text("You pay any amount shown here as damages.")
    slug, service, states, actors = "agree", claims.agree, (Claim.State.FILED,), ("respondent",)
    instead = [Contest]


class Withdraw(_OnClaim):
    title, done = Text("Withdraw"), Text("It was withdrawn.")
    slug, service, states, actors = "withdraw", claims.withdraw, Claim.OPEN, ("claimant",)


class Reject(_OnClaim, _Ruling):
    title, done = Text("Reject"), Text("The application is rejected.")
    slug, service = "reject", claims.reject

    reason = reason_field()


class ChargeFine(_OnClaim, _Ruling):
    title, done = Text("Charge the late fine"), Text("The fine is paid.")
    slug, service, kinds, confirm = "charge", claims.charge_fine, (Claim.Kind.LATE_FINE,), True

    days = LotsField(label=_("Days"), required=False, help_text=_("As claimed, if left empty."))
    tonnes = QuantityField(label=_("Tonnes"), required=False, help_text=_("As claimed, if left empty."))


class Decide(_OnClaim, _Ruling):
    title, done = Text("Set the payment"), Text("The seller is paid at the next close.")
    slug, service, kinds, confirm = "decide", clearing.decide, (Claim.Kind.OBJECTION,), True

    payment = AmountField(label=_("Payment (yuan)"))
    reason = reason_field()

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial["payment"] = self.target.amount

    def consequences(self, result: Claim) -> Facts:
        return result.shipment.facts()


SHIPMENT = (
    FileForm, ConfirmForm, SendBack, UpholdForm, Arrive, Ready, InspectFirst, Waive, Load, Render, Confirm, Object,
    ClaimFine, AskDeferral, AskTermination, Defer, End,
)  # fmt: skip
BATCH = (Weigh, ConfirmBatch, AskRetest, Query, Assign, Strike)
CLAIM = (Agree, Contest, ChargeFine, Decide, Reject, Withdraw)
