"""A site's answer to an FOT offer."""

from django.db import transaction

from delivery.core import declarations
from delivery.models import Declaration
from delivery.processes.fot import offers
from delivery.processes.one_off import services as one_off
from delivery.processes.rolling import services as rolling
from portal.core import audit, todos
from portal.core.permissions import Permission, require
from portal.models import User
from rulebook.contracts import ROLLING, ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text


def _enter(by: User, declaration: Declaration) -> ContractRules:
    require(by, Permission.RUN_SITE, declaration.place.operator_id)
    moment, rules = declarations.enter(declaration)
    if declaration.state != Declaration.State.UNCONFIRMED:
        raise Refusal(Text("{number} has already been decided.", number=declaration.number))
    last_day = declaration.day if declaration.process == ROLLING else rules.timetable.submission_day
    moment.require_before(
        rules.moment(last_day),
        rules.article("Delivery 11" if declaration.process == ROLLING else "Delivery 22"),
    )
    return rules


@transaction.atomic
def confirm(declaration: Declaration, *, by: User) -> Declaration:
    rules = _enter(by, declaration)
    offers.require_capacity(declaration, rules)
    declaration.state = (
        Declaration.State.PENDING if declaration.process == ROLLING else Declaration.State.APPROVED
    )
    declaration.save(update_fields=["state"])
    todos.close("site_confirm", [declaration.number])
    if declaration.process == ROLLING:
        rolling.ask_review(declaration, rules)
    audit.record(
        by, "site_confirmed", declaration.number, Text("Confirmed: {goods}", goods=declaration.described)
    )
    return declaration


@transaction.atomic
def decline(declaration: Declaration, *, by: User, reason: str) -> Declaration:
    rules = _enter(by, declaration)
    declarations.turn_down(by, declaration, reason)
    if declaration.process != ROLLING:
        one_off.ask_for_receipts(declaration.contract, rules, declaration.member)
    return declaration
