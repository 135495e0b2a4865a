"""A buyer takes lots of a seller's intention, and a seller takes back those that are left (ZCE 72-74)."""

from django.db import transaction
from django.db.models import Sum

from delivery.core import batches, declarations, offers
from delivery.core.withdrawals import Withdrawal
from delivery.models import Declaration, Response
from portal import db
from portal.core import audit, hours, todos
from portal.core.permissions import Permission, require
from portal.core.transitions import Act
from portal.models import Account, User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from warehouses.receipts import receipts

State = Declaration.State


def _lots_taken(declaration: Declaration) -> int:
    return int(declaration.responses.aggregate(total=Sum("lots", default=0))["total"])


def _lock(declaration: Declaration) -> None:
    offers.lock_responses(declaration.contract_id)
    declaration.refresh_from_db(fields=["state", "lots"])


def lots_left(declaration: Declaration) -> int:
    """Count the lots that buyers can still take. The exchange may have put up more than the seller is short."""
    left = declaration.lots - _lots_taken(declaration)
    short = offers.net_lots(declaration.account, declaration.contract, declaration.day, SHORT)
    return max(
        min(left, short - declarations.lots_bound(declaration.account_id, SHORT, declaration.contract)), 0
    )


def _require_buyer(account: Account, declaration: Declaration, rules: ContractRules, lots: int) -> None:
    if account.client_id == declaration.account.client_id:
        raise Refusal(Text("The two sides must be different clients."), field="account")
    declarations.require_may_take(account, rules, bonded=declaration.bonded)
    held = declarations.deliverable_lots(account, declaration.contract, rules, declaration.day, LONG)
    if lots > held - (taken := declarations.lots_bound(account.pk, LONG, declaration.contract)):
        text = Text(
            "{account} is net long {held} lots and has committed {taken}, so it cannot take {lots} more.",
            account=account.pk,
            held=held,
            taken=taken,
            lots=lots,
        )
        raise Refusal(text, article=rules.article("Delivery 11"), field="lots")


@transaction.atomic
def respond(*, by: User, declaration: Declaration, account: Account, lots: int) -> Response:
    require(by, Permission.DECLARE, account.member_id)
    exchange = declaration.contract.exchange_id
    moment = hours.begin_by_day(exchange)
    _lock(declaration)
    if declaration.state not in Declaration.STANDING:
        raise Refusal(declarations.has_ended(declaration))
    rules = moment.rulebook.of(declaration.contract)
    article = rules.article(declarations.article(declaration.process))
    moment.require_before(rules.moment(declaration.day, "response_deadline"), article)
    rules.require_whole_units(lots)
    _require_buyer(account, declaration, rules, lots)
    if lots > (left := lots_left(declaration)):
        text = Text("Only {left} lots of {number} are left.", left=left, number=declaration.number)
        raise Refusal(text, field="lots")
    response = Response.objects.create(
        exchange_id=exchange, declaration=declaration, account=account, lots=lots, at=moment.now
    )
    text = Text("A buyer took {lots} lots of {declaration}", lots=lots, declaration=declaration.described)
    todos.open_all([declarations.notice(declaration, "responded", text, response.number)])
    audit.record(by, "responded", response.number, text)
    return response


def cut_down(kept: dict[Declaration, int], rules: ContractRules) -> None:
    """Keep only so many lots of each declaration, and free the other receipts."""
    declarations.end([one for one, lots in kept.items() if not lots], State.WITHDRAWN)
    if smaller := [one for one, lots in kept.items() if 0 < lots < one.lots]:
        for one in smaller:
            one.lots = kept[one]
        db.update_rows(smaller, "lots")
        frozen = [one for one in smaller if not one.fot]
        orders = [receipts.Reassignment([one.number], one.lots, one.number) for one in frozen]
        receipts.reassign([one.number for one in frozen], orders)
        batches.describe(frozen, rules)


class WithdrawalOfTheRest(Withdrawal):
    """A seller takes back the lots that no buyer has taken."""

    def lock(self, declaration: Declaration) -> None:
        _lock(declaration)

    def require_possible(self, declaration: Declaration, act: Act) -> None:
        article = act.rules.article("Delivery 11")
        act.moment.require_before(offers.declaration_deadline(act.rules, declaration.day), article)
        if _lots_taken(declaration) == declaration.lots:
            text = Text(
                "Buyers have taken all of {number}, so it cannot be withdrawn.", number=declaration.number
            )
            raise Refusal(text, article=article)

    def carry_out(self, declaration: Declaration, act: Act) -> None:
        taken = _lots_taken(declaration)
        text = Text(
            "Withdrew {lots} lots of {declaration}",
            lots=declaration.lots - taken,
            declaration=declaration.described,
        )
        declarations.lock_clients([declaration.account])
        cut_down({declaration: taken}, act.rules)
        audit.record(act.by, "withdrawn", declaration.number, text)
