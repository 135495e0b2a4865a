"""The actions on a board delivery as a whole."""

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models.board import Batch, Blame, Claim, Shipment
from delivery.processes.board import batches, claims, clearing, figures, overdue, stakes, terms
from delivery.processes.board.forms.base import (
    Ruling,
    State,
    Step,
    WithFigures,
    grounds_field,
    rules_of,
    side_field,
    words_field,
)
from portal.core import clock
from portal.web.actions import Facts
from portal.web.fields import (
    AgencyField,
    DayField,
    LotsField,
    QuantityField,
    attachment_field,
    reason_field,
)
from rulebook import board
from rulebook.text import Text, trimmed
from warehouses.goods.fields import hide


class FileForm(Step):
    title, done = (
        Text("File the Confirmation Form"),
        Text("The form is filed. The seller must now confirm it."),
    )
    intro = Text(
        "Enter what you have agreed with the seller. It cannot be changed unless the seller sends it back."
    )
    slug, service, confirm = "file-form", terms.file_form, True
    guard = terms.require_time_to_file
    states, actors = (State.MATCHED, State.SENT_BACK), ("buyer_member",)

    conveyance = forms.ChoiceField(label=_("Conveyance"), choices=Shipment.Conveyance.choices)
    ships = LotsField(label=_("Ships"), required=False, help_text=_("For coal by ship. One, if left empty."))
    point = words_field(_("Delivery point"), required=False, help_text=_("The matched place, if left empty."))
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
        usual, by_agency = rules.parameters.get("board_daily_tonnes"), rules.has_rule("board_agency_inspects")
        self.initial.update(
            {
                "conveyance": row.conveyance or ("ship" if by_agency else "truck"),
                "ships": row.ships,
                "point": row.point,
                "start_day": row.start_day or last,
                "daily_tonnes": trimmed(row.daily_tonnes) if row.daily_tonnes else usual and usual.value,
                "agency": row.agency_id,
                "clearing": "exchange" if row.exchange_clears else "sides",
            }
        )
        hide(self, ships=not by_agency, agency=not by_agency, point=rules.has_rule("board_point_fixed"))


class SendBack(Step):
    title, done = Text("Send the form back"), Text("The form is sent back.")
    intro = Text(
        "If no form is confirmed in time, the exchange lets this one stand or decides who is at fault."
    )
    slug, service, states, actors = "send-back", terms.send_back, (State.PROPOSED,), ("member",)
    guard = terms.require_time_to_answer

    reason = reason_field()

    def effect(self) -> Text:
        return Text(
            "If the exchange finds you at fault, you pay {amount} yuan.",
            amount=figures.damages(self.target, self.rules),
        )


class ConfirmForm(Step):
    title, done = Text("Confirm the Confirmation Form"), Text("The form is confirmed.")
    slug, service, instead = "confirm-form", terms.confirm_form, [SendBack]
    guard = terms.require_time_to_answer
    states, actors = (State.PROPOSED, State.SENT_BACK), ("member",)

    def effect(self) -> Text:
        if not self.target.exchange_clears:
            return Text(
                "The next close returns the payment and both margins. The exchange guarantees nothing more."
            )
        return Text(
            "You must deliver on these terms. If you fail to, you pay up to {amount} yuan in damages.",
            amount=figures.damages(self.target, self.rules),
        )


class UpholdForm(Ruling):
    title, done = Text("Let the form stand"), Text("The form stands.")
    slug, service, states, confirm = "uphold-form", terms.uphold_form, (State.SENT_BACK,), True
    guard = terms.require_may_uphold

    reason = reason_field()


class Arrive(Step):
    title, done = Text("Give notice of arrival"), Text("The seller has been told.")
    slug, service, actors = "arrive", terms.arrive, ("buyer_member",)
    guard = terms.require_not_arrived

    carrier = words_field(_("Ship or vehicles"))


class Ready(Step):
    title, done = Text("Record the port application or transit agreement"), Text("It is recorded.")
    slug, service = "ready", terms.ready
    guard = terms.require_not_ready

    reference = words_field(_("Its number, and with whom"))

    @classmethod
    def firms(cls, row: Shipment) -> tuple[str, ...]:
        return tuple(terms.who_readies(row, rules_of(row)) or row.sides)


class InspectFirst(Step):
    title, done = Text("Inspect before loading"), Text("The agency has the order.")
    intro = Text(
        "You pay the agency. If the coal fails, the seller is in default unless you take it all the same."
    )
    slug, service, actors = "inspect", terms.inspect_first, ("buyer_member",)
    guard = terms.require_may_inspect


class Waive(Step):
    title, done = Text("Take the coal all the same"), Text("The loading can go ahead.")
    slug, service, actors = "waive", terms.waive, ("buyer_member",)
    guard = terms.require_may_waive

    def effect(self) -> Text:
        return Text(
            "You take goods that failed, and give up damages of {amount} yuan.",
            amount=figures.damages(self.target, self.rules),
        )


class Load(WithFigures):
    title, done = Text("Present a batch"), Text("The batch is recorded.")
    slug, answer, actors, confirm = "load", Batch, ("member",), True
    guard = batches.require_may_load

    prescribed_tonnes = QuantityField(
        label=_("Tonnes prescribed for this ship"),
        required=False,
        help_text=_("An equal share, if left empty."),
    )
    field_order = ["carrier", "prescribed_tonnes"]

    @classmethod
    def obstacle(cls, row: Shipment) -> Text | None:
        if (
            not (why := super().obstacle(row))
            and figures.towards_quantity(figures.standing(row)) >= row.quantity
        ):
            return Text("The whole quantity has been loaded.")
        return why

    def prepare_page(self) -> None:
        super().prepare_page()
        hide(self, prescribed_tonnes=(self.target.ships or 0) < 2)

    def perform(self) -> Batch:
        return batches.load(self.target, by=self.user, **self.arguments())


class Render(Step):
    title, done = Text("Send the clearing information"), Text("The buyer must now confirm it.")
    intro = Text("The quantity, the quality and the payment are those of the confirmed batches.")
    slug, service, actors, confirm = "render", clearing.render, ("member",), True
    guard = clearing.require_complete

    invoice_note = words_field(_("When and how you will issue the invoice"), required=False)


class Object(Step):
    title, done = Text("Object to the clearing"), Text("The exchange will set the payment.")
    slug, service, answer = "object", clearing.object_to, Claim
    guard = clearing.require_time_to_object
    states, actors = (State.CLEARING,), ("buyer_member",)

    grounds = grounds_field()
    file = attachment_field(required=True, label=_("The evidence"))


class Confirm(Step):
    title, done = Text("Confirm the clearing information"), Text("The seller is paid at the next close.")
    slug, service, instead = "confirm", clearing.confirm, [Object]
    states, actors = (State.CLEARING, State.OBJECTED), ("buyer_member",)

    def effect(self) -> Text:
        return Text(
            "You pay {amount} yuan for {tonnes} t at the next close, and can no longer object.",
            amount=self.target.payment,
            tonnes=figures.paid_tonnes(self.target, self.rules),
        )


class _Claim(Step):
    done, answer = Text("The application is filed."), Claim

    grounds = grounds_field()
    file = attachment_field(required=True, label=_("The evidence"))
    side = side_field()
    field_order = ["first_day", "last_day", "tonnes", "grounds"]


class ClaimFine(_Claim):
    title = Text("Claim a late fine")
    intro = Text(
        "For a delay that you could not settle with the other side. The exchange checks the evidence."
    )
    slug, service, states = "claim-fine", claims.claim_fine, claims.UNDER_WAY
    guard = claims.require_started

    first_day = DayField(label=_("First day of delay"))
    last_day = DayField(label=_("Last day of delay"))
    tonnes = QuantityField(label=_("Tonnes delayed"), required=False, help_text=_("All, if left empty."))


class AskDeferral(_Claim):
    title = Text("Ask for a deferral")
    slug, service = "ask-deferral", overdue.ask_deferral
    guard = overdue.require_no_deferral_asked

    last_day = DayField(label=_("New last delivery day"))
    file = attachment_field(required=False, label=_("The evidence"))


class AskTermination(_Claim):
    title = Text("Apply to end the delivery")
    intro = Text(
        "The confirmed goods are paid for. The other side pays damages on the rest, unless it objects."
    )
    slug, service = "ask-termination", overdue.ask_termination
    guard = overdue.require_may_ask_termination

    amicable = forms.BooleanField(
        label=_("We have agreed on the rest, and I claim no damages"), required=False
    )


class Defer(Ruling):
    title, done = Text("Defer the last delivery day"), Text("The delivery is deferred.")
    slug, service = "defer", overdue.defer

    last_day = DayField(label=_("New last delivery day"))
    reason = reason_field()

    def prepare_page(self) -> None:
        super().prepare_page()
        if asked := self.target.claims.filter(kind=Claim.Kind.DEFERRAL, state__in=Claim.OPEN).first():
            self.initial.update({"last_day": asked.last_day, "reason": asked.grounds})


class End(Ruling):
    title, done = Text("End the delivery"), Text("It is settled at the next close.")
    slug, service, confirm = "end", overdue.end, True
    states, guard = (State.SENT_BACK, State.LOADING), overdue.require_may_end

    blame = forms.ChoiceField(label=_("At fault"), choices=[("", _("Choose…")), *Blame.choices])
    reason = reason_field()

    def consequences(self, result: Shipment) -> Facts:
        return [*result.facts(), (_("What happens next"), stakes.of_ending(result, self.rules, result.blame))]


SHIPMENT = (
    FileForm, ConfirmForm, SendBack, UpholdForm, Arrive, Ready, InspectFirst, Waive, Load, Render, Confirm, Object,
    ClaimFine, AskDeferral, AskTermination, Defer, End,
)  # fmt: skip
