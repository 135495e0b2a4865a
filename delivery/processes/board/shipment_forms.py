"""What the pages of the actions on a shipment, a batch and a claim fill in, narrow and show."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models.board import Batch, Claim, Shipment
from delivery.processes.board import (
    answers,
    batches,
    clearing,
    figures,
    overdue,
    preparation,
    retests,
    stakes,
    standard,
    terms,
)
from delivery.processes.board.fields import WithValues, words_field
from delivery.processes.board.workflows import BATCHES, CLAIMS, SHIPMENTS
from portal.web.actions import Facts
from portal.web.fields import AgencyField, DayField, LotsField, QuantityField
from portal.web.transitions import TransitionForm, form_for
from rulebook.text import Text, trimmed
from warehouses.goods.fields import hide


@form_for(SHIPMENTS, BATCHES, CLAIMS)
class BoardForm(TransitionForm):
    def effect(self) -> Text | None:
        """What taking this action leads to, and what it costs."""
        return None

    def costs(self) -> Facts:
        effect = None if self.closed else self.effect()
        return [(_("What happens next"), effect)] if effect else []

    def prepare_page(self) -> None:
        super().prepare_page()
        if "side" in self.fields:
            hide(self, side=self.target.member != self.target.buyer_member)


@form_for(terms.file_form)
class FileForm(BoardForm):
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
        row = self.target
        rules = self.rules
        first, last, _article = terms.start_days(row, self.act)
        self.fields["start_day"].help_text = str(Text("From {first} to {last}.", first=first, last=last))
        by_agency = rules.has_rule("board_agency_inspects")
        self.initial.update(
            conveyance=row.conveyance or ("ship" if by_agency else "truck"),
            ships=row.ships,
            point=row.point,
            start_day=row.start_day or last,
            daily_tonnes=trimmed(row.daily_tonnes) if row.daily_tonnes else figures.usual_daily_tonnes(rules),
            agency=row.agency_id,
            clearing="exchange" if row.exchange_clears else "sides",
        )
        hide(self, ships=not by_agency, agency=not by_agency, point=rules.has_rule("board_point_fixed"))


@form_for(terms.send_back)
class SendBack(BoardForm):
    def effect(self) -> Text:
        return Text(
            "If the exchange finds you at fault, you pay {amount} yuan.",
            amount=figures.damages(self.target, self.rules),
        )


@form_for(terms.confirm_form)
class ConfirmForm(BoardForm):
    def effect(self) -> Text:
        if not self.target.exchange_clears:
            return Text(
                "The next close returns the payment and both margins. The exchange guarantees nothing more."
            )
        return Text(
            "You must deliver on these terms. If you fail to, you pay up to {amount} yuan in damages.",
            amount=figures.damages(self.target, self.rules),
        )


@form_for(preparation.waive)
class Waive(BoardForm):
    def effect(self) -> Text:
        return Text(
            "You take goods that failed, and give up damages of {amount} yuan.",
            amount=figures.damages(self.target, self.rules),
        )


class WithFigures(WithValues, BoardForm):
    """The weight and the quality that the seller gives for a batch."""

    carrier = words_field(_("Ship or vehicles"))
    tonnes = QuantityField(label=_("Tonnes weighed"), required=False)
    pieces = LotsField(label=_("Spot check: all the pieces"), required=False)
    checked_pieces = LotsField(label=_("Spot check: pieces weighed"), required=False)
    gross_kilograms = QuantityField(label=_("Spot check: their gross weight (kg)"), required=False)
    container_kilograms = QuantityField(label=_("Spot check: their containers (kg)"), required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.shipment: Shipment = getattr(self.target, "shipment", self.target)
        if not self.rules.has_rule("board_agency_inspects"):
            self.add_indicators(standard.agreed(self.shipment, self.rules, self.act.today))

    def prepare_page(self) -> None:
        super().prepare_page()
        self.show_indicators()
        hide(self, tonnes=bool(self.shipment.agency_id))
        hide(self, **dict.fromkeys(batches.SPOT_CHECK, not self.rules.has_rule("board_spot_check")))

    def perform(self) -> Any:
        return self.transition(self.target, by=self.user, **self.arguments())

    def consequences(self, result: Batch) -> Facts:
        effect = [] if result.report_id else [(_("Result"), stakes.of_batch(result, self.rules))]
        return [*result.facts(), *effect]


@form_for(batches.load)
class Load(WithFigures):
    prescribed_tonnes = QuantityField(
        label=_("Tonnes prescribed for this ship"),
        required=False,
        help_text=_("An equal share, if left empty."),
    )
    field_order = ["carrier", "prescribed_tonnes"]

    def prepare_page(self) -> None:
        super().prepare_page()
        hide(self, prescribed_tonnes=(self.target.ships or 0) < 2)


@form_for(batches.amend)
class Amend(WithFigures):
    def effect(self) -> Text:
        return Text("Your new figures replace those above, and the buyer's time to check them starts again.")

    def prepare_page(self) -> None:
        super().prepare_page()
        batch = self.target
        weight: dict[str, Any] = batches.spot_check_of(batch) or {
            "tonnes": batch.tonnes and trimmed(batch.tonnes)
        }
        self.initial.update({"carrier": batch.carrier, **weight})
        self.fill_indicators(batch.values)


@form_for(batches.weigh)
class Weigh(BoardForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial["tonnes"] = self.target.tonnes and trimmed(self.target.tonnes)

    def effect(self) -> Text | None:
        if self.target.tonnes is None:
            return None
        return Text(
            "This replaces your certificate of {tonnes} t, and both sides must confirm the batch anew.",
            tonnes=trimmed(self.target.tonnes),
        )

    def destination(self, result: Batch) -> str:
        return result.report.get_absolute_url() if result.report else result.get_absolute_url()


@form_for(retests.ask)
class AskRetest(BoardForm):
    def effect(self) -> Text:
        return Text(
            "{amount} yuan of your funds are held for the costs. What you do not have to bear comes back.",
            amount=self.rules.value("inspection_advance"),
        )

    def prepare_page(self) -> None:
        super().prepare_page()
        allowed = retests.testable(self.target, self.rules)
        self.fields["indicators"].widget.choices = [(code, str(one.label)) for code, one in allowed.items()]


@form_for(answers.confirm)
class ConfirmBatch(BoardForm):
    def parties(self) -> tuple[str, ...]:
        """Give the page to the buyer, and to the seller and the exchange only when it is their turn."""
        return (
            (self.target.buyer_member,)
            if self.transition.obstacle(self.target, self.user)
            else super().parties()
        )

    def effect(self) -> Text:
        batch = self.target
        if batch.state != Batch.State.NEGOTIATING:
            return stakes.of_batch(batch, self.rules)
        return Text(
            "You pay {amount} yuan for goods that are not as declared, and give up damages of {damages} yuan.",
            amount=figures.share(batch, self.rules)[1].result,
            damages=figures.damages(batch.shipment, self.rules),
        )

    def about(self) -> Facts:
        batch = self.target
        if not (batch.values and batch.tonnes and batch.deliverable):
            return super().about()
        worked = figures.share(batch, self.rules)[1]
        return [*super().about(), *((_("Working"), step.text) for step in worked.working)]


@form_for(answers.strike)
class Strike(BoardForm):
    def effect(self) -> Text:
        return Text("The batch is not paid for, and its tonnes must still be loaded.")


@form_for(clearing.confirm)
class ConfirmClearing(BoardForm):
    def effect(self) -> Text:
        return Text(
            "You pay {amount} yuan for {tonnes} t at the next close, and can no longer object.",
            amount=self.target.payment,
            tonnes=figures.paid_tonnes(self.target, self.rules),
        )


@form_for(clearing.decide)
class Decide(BoardForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial["payment"] = self.target.amount

    def consequences(self, result: Claim) -> Facts:
        return result.shipment.facts()


@form_for(overdue.defer)
class Defer(BoardForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        if asked := figures.deferral(self.target):
            self.initial.update(last_day=asked.last_day, reason=asked.grounds)


@form_for(overdue.agree)
class Agree(BoardForm):
    def effect(self) -> Text:
        return stakes.of_ending(self.target.shipment, self.rules, self.target.blamed)


@form_for(overdue.end)
class End(BoardForm):
    def consequences(self, result: Shipment) -> Facts:
        return [*result.facts(), (_("What happens next"), stakes.of_ending(result, self.rules, result.blame))]
