"""A handover that is not confirmed in time: its postponement, or the finding of fault (old Delivery 22)."""

from datetime import date, timedelta
from functools import partial
from typing import Annotated

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models import Lading
from delivery.processes.lading import figures, progress, stakes
from delivery.processes.lading.workflow import LADINGS
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models.base import phrase
from portal.web.fields import DayField, Reason
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text

_FAULTS = [("", _("Choose…")), *Lading.Fault.choices]


def move_last_day(row: Lading, rules: ContractRules, day: date) -> Text:
    row.postponed_to = day
    row.delivery.handover_day = rules.calendar.add_trading_days(day, 1)
    row.delivery.save(update_fields=["handover_day"])
    return Text("The handover must now be confirmed by {time}.", time=figures.final_deadline(row, rules))


@LADINGS.transition(
    "ask-postponement",
    Text("Ask for a postponement"),
    intro=Text("For weather, a congested port or the like. Say so on the day that it happens."),
    done=Text("The exchange will set the final day."),
    actors="member",
    states=Lading.UNCONFIRMED,
    unless={
        lambda row: row.postponement: Text(
            "A postponement has been asked for, and the exchange has yet to answer."
        )
    },
    before=lambda row, rules: rules.moment(figures.last_day(row, rules)),
    article="old Delivery 22",
)
def ask_postponement(row: Lading, act: Act, *, reason: Reason) -> None:
    """Ask the exchange for more time. No default is charged until it has answered."""
    row.postponement = reason
    text = Text("The seller asked for a postponement: {reason}", reason=reason)
    progress.move(act.by, row, act.rules, text, tell=row.firms.values())


_ruling = partial(
    LADINGS.transition,
    done=Text("Both sides have been told."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=Lading.UNCONFIRMED,
)


@_ruling("postpone", Text("Set the final day"), instead=["refuse-postponement"])
def postpone(
    row: Lading, act: Act, *, day: Annotated[date, DayField(label=_("Last day for the notification"))]
) -> None:
    after = max(figures.last_day(row, act.rules), act.today)
    if not (after < day <= after + timedelta(days=366) and act.rules.calendar.is_trading_day(day)):
        raise Refusal(Text("Choose a trading day after {day}, within a year.", day=after), field="day")
    row.postponement = ""
    progress.move(act.by, row, act.rules, move_last_day(row, act.rules, day), tell=row.firms.values())


@_ruling(
    "refuse-postponement",
    Text("Refuse the postponement"),
    unless={lambda row: not row.postponement: Text("No request for a postponement awaits an answer.")},
)
def refuse_postponement(row: Lading, act: Act, *, reason: Reason) -> None:
    row.postponement = ""
    text = Text("{firm} said no: {reason}", firm=act.by.party_id, reason=reason)
    progress.move(act.by, row, act.rules, text, tell=row.sides)


@_ruling("find-fault", Text("Say who is at fault"), instead=["postpone"])
def find_fault(
    row: Lading,
    act: Act,
    *,
    at_fault: Annotated[str, forms.ChoiceField(label=_("At fault"), choices=_FAULTS)],
    reason: Reason,
) -> None:
    """Name the side that is in default if no notification comes in time."""
    row.finding = at_fault
    text = Text(
        "If the handover is not confirmed, the exchange finds at fault: {side}. {cost} The reason: {reason}",
        cost=stakes.of_a_finding(row, act.rules),
        side=phrase(Lading.Fault(at_fault).label),
        reason=reason,
    )
    progress.move(act.by, row, act.rules, text, tell=row.sides)
