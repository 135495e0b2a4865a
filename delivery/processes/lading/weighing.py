"""The seller enters the port's weight, and the buyer confirms it or objects (old Delivery 16)."""

from datetime import timedelta
from decimal import Decimal
from functools import partial
from typing import Annotated

from django.core.files import File
from django.utils.translation import gettext_lazy as _

from delivery.models import Lading, LadingPaper
from delivery.processes.lading import arrival, doubts, figures, progress
from delivery.processes.lading.workflow import LADINGS
from portal.core import slips
from portal.core.transitions import Act
from portal.web.fields import QuantityField, Reason, attachment_field
from rulebook.text import Text

State = Lading.State


@LADINGS.transition(
    "weigh",
    Text("Enter the weight"),
    done=Text("The weight is recorded."),
    actors="member",
    states=[State.CHECKING],
    unless={lambda row: row.weight_check: Text("The buyer has confirmed the weight, so it cannot change.")},
    conditions=[arrival.unloading_has_begun],
    any_hour=True,
)
def weigh(
    row: Lading,
    act: Act,
    *,
    wet_tonnes: Annotated[Decimal, QuantityField(label=_("Wet weight (t)"))],
    file: Annotated[File | None, attachment_field(required=False, label=LadingPaper.Kind.WEIGHT_NOTE.label)],
) -> None:
    """Record the wet weight, or amend one that the buyer has neither confirmed nor signed for."""
    doubts.require_possible_weight(row, act.rules, wet_tonnes, "wet_tonnes")
    text = Text("The port weighed {weight}.", weight=row.with_unit(wet_tonnes))
    if row.wet_tonnes is not None:
        text = Text(
            "The seller changed the wet weight from {old} to {new}.",
            old=row.with_unit(row.wet_tonnes),
            new=row.with_unit(wet_tonnes),
        )
    row.wet_tonnes = wet_tonnes
    # A weight that comes after the close counts as the next day's, so that the buyer has time to answer.
    row.weighed_on = act.today + timedelta(days=act.now >= act.rules.moment(act.today))
    slips.query(row, doubts.of_weight(row, act.rules), topic=doubts.WEIGHT)
    if file:
        arrival.keep_paper(row, LadingPaper.Kind.WEIGHT_NOTE, file, act.today)
    progress.amend(act.by, row, act.rules, act.today, text)


_answer_to_the_weight = partial(
    LADINGS.transition,
    actors="buyer_member",
    states=[State.CHECKING],
    unless={lambda row: row.wet_tonnes is None or row.weight_check: Text("No weight awaits an answer.")},
    before=figures.weight_deadline,
    article="old Delivery 16",
    any_hour=True,
)


@_answer_to_the_weight(
    "confirm-weight",
    Text("Confirm the weight"),
    done=Text("Your answer is recorded."),
    instead=["object-weight"],
)
def confirm(row: Lading, act: Act) -> None:
    row.weight_check = Lading.Check.ACCEPTED
    progress.move(act.by, row, act.rules, Text("The buyer confirmed the weight."))


@_answer_to_the_weight(
    "object-weight", Text("Object to the weight"), done=Text("The seller must enter the weight again.")
)
def object_to(row: Lading, act: Act, *, reason: Reason) -> None:
    row.wet_tonnes = None
    row.buyer_held_up = True
    slips.query(row, [], topic=doubts.WEIGHT)
    text = Text("The buyer objected to the weight: {reason}", reason=reason)
    progress.amend(act.by, row, act.rules, act.today, text)
