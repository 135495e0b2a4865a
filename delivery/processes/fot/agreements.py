"""FOT handover by agreement (Delivery 50). One member files the agreement, and the other confirms it."""

from typing import Annotated

from django.core.files import File
from django.forms import ChoiceField
from django.utils.translation import gettext_lazy as _

from delivery.models import Evidence, Handover
from delivery.models.after_handover import EITHER_SIDE
from delivery.processes.fot import site
from delivery.processes.fot.workflows import FOT_HANDOVERS
from portal.core import cases, todos
from portal.core.transitions import Act
from portal.models import Todo
from portal.models.base import phrase
from portal.web.fields import Reason, attachment_field
from rulebook.errors import Refusal
from rulebook.text import Text


def _can_still_agree(row: Handover, act: Act) -> Text | None:
    """Refuse after the handover day. The deadline explains more than the state does, so it is checked first."""
    deadline = act.rules.moment(row.delivery.handover_day)
    if not row.agreed and row.state != Handover.State.CANCELLED and act.now >= deadline:
        text = Text("The time to agree ended at {deadline}.", deadline=deadline)
        raise Refusal(text, article="Delivery 50")
    if row.state != Handover.State.PLANNED:
        return cases.at_another_stage(row)
    return Text("{number} has already been decided.", number=row.number) if row.agreed else None


def _is_proposed(row: Handover, act: Act) -> Text | None:
    return None if row.agreement else Text("There is no agreement to answer.")


def _none_is_proposed(row: Handover, act: Act) -> Text | None:
    return Text("An agreement still awaits an answer.") if row.agreement else None


@FOT_HANDOVERS.transition(
    "agreement",
    Text("Hand over by agreement"),
    intro=Text(
        "Both sides must agree before the close of the handover day. The exchange then guarantees nothing."
    ),
    done=Text("The other side has been asked to confirm."),
    actors=EITHER_SIDE,
    conditions=[_can_still_agree, _none_is_proposed],
)
def propose(
    row: Handover,
    act: Act,
    *,
    form: Annotated[str, ChoiceField(label=_("Agreement"), choices=Handover.Agreement.choices)],
    file: Annotated["File[bytes]", attachment_field(required=True, label=Evidence.Kind.AGREEMENT.label)],
) -> None:
    site.keep_evidence(act.by, row, Evidence.Kind.AGREEMENT, file)
    row.agreement = form
    row.agreement_proposer = act.by.party
    row.save()
    answer = cases.todo(
        row,
        row.answerer,
        "accept-agreement",
        Text("Confirm or decline a handover by agreement for {delivery}", delivery=row.delivery.number),
        Text("The proposal lapses at no cost, and the goods are handed over at the site."),
        act.rules.moment(row.delivery.handover_day),
        optional=True,
    )
    text = Text("Proposed: {form}", form=phrase(Handover.Agreement(form).label))
    cases.note(act.by, row, "agreement_proposed", text, answer)


@FOT_HANDOVERS.transition(
    "accept-agreement",
    Text("Confirm the agreement"),
    intro=Text(
        "This cannot be undone. The exchange then guarantees neither the goods, the money nor the invoice."
    ),
    done=Text("The agreement is with the exchange."),
    actors="answerer",
    conditions=[_can_still_agree, _is_proposed],
    instead=["decline-agreement"],
)
def accept(row: Handover, act: Act) -> None:
    row.agreed = True
    text = Text("Both sides agreed: {form}", form=phrase(Handover.Agreement(row.agreement).label))
    cases.move(act.by, row, row.state, text, tell=[*row.sides, row.operator, row.exchange_id])
    if row.agreement == Handover.Agreement.ALL:
        todos.close("pay", [row.delivery.number], Todo.State.LAPSED)
    # The exchange takes no part in the invoice under either form.
    todos.close(["invoice_details", "pass_invoice"], [row.delivery.number], Todo.State.LAPSED)


@FOT_HANDOVERS.transition(
    "decline-agreement",
    Text("Call the agreement off"),
    done=Text("The goods are handed over at the site."),
    actors=EITHER_SIDE,
    conditions=[_can_still_agree, _is_proposed],
)
def decline(row: Handover, act: Act, *, reason: Reason) -> None:
    row.agreement = ""
    row.agreement_proposer = None
    text = Text("{firm} said no: {reason}", firm=act.by.party_id, reason=reason)
    cases.move(act.by, row, row.state, text, tell=row.sides)
