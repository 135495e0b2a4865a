"""A site's answer to an FOT offer."""

from dataclasses import replace

from django.urls import reverse

from delivery.core import declarations
from delivery.models import Declaration
from delivery.processes.fot import offers
from delivery.processes.one_off import handing_in
from delivery.processes.rolling import reviews
from portal.core import audit, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.web.fields import Reason
from portal.web.transitions import TransitionForm, form_for
from rulebook.contracts import ROLLING
from rulebook.text import Text

State = Declaration.State


def _lock(declaration: Declaration) -> None:
    declarations.lock(declaration)
    offers.lock_site(declaration)


OFFERS = replace(declarations.DECISIONS, permission=Permission.RUN_SITE, lock=_lock)


def _in_time(declaration: Declaration, act: Act) -> None:
    rules = act.rules
    last_day = declaration.day if declaration.process == ROLLING else rules.timetable.submission_day
    act.moment.require_before(
        rules.moment(last_day), rules.article(declarations.article(declaration.process))
    )


@OFFERS.transition(
    "site-confirm",
    Text("Confirm the offer"),
    done=Text("The offer is confirmed."),
    actors="place.operator_id",
    states=[State.UNCONFIRMED],
    conditions=[_in_time, lambda declaration, act: offers.require_capacity(declaration, act.rules)],
    instead=["site-decline"],
    route="offer-confirm",
)
def confirm(declaration: Declaration, act: Act) -> None:
    declaration.state = State.PENDING if declaration.process == ROLLING else State.APPROVED
    declaration.save(update_fields=["state"])
    todos.close("site_confirm", [declaration.number])
    if declaration.process == ROLLING:
        reviews.ask(declaration, act.rules)
    text = Text("Confirmed: {goods}", goods=declaration.described)
    audit.record(act.by, "site_confirmed", declaration.number, text)


@OFFERS.transition(
    "site-decline",
    Text("Decline"),
    done=Text("Declined."),
    actors="place.operator_id",
    states=[State.UNCONFIRMED],
    conditions=[_in_time],
    route="offer-decline",
)
def decline(declaration: Declaration, act: Act, *, reason: Reason) -> None:
    declarations.turn_down(act.by, declaration, reason)
    if declaration.process != ROLLING:
        handing_in.ask_for_receipts(declaration.contract, act.rules, declaration.member)


@form_for(OFFERS)
class AnswerOffer(TransitionForm):
    def parties(self) -> tuple[str, ...]:
        """The site. A warehouse must not read a declaration of the receipts that it keeps."""
        return super().parties() if self.target.fot else (self.target.member,)

    def destination(self, result: Declaration) -> str:
        return reverse("home")


@form_for(confirm)
class ConfirmOffer(AnswerOffer):
    template = "delivery/confirm_offer.html"
