"""A buyer takes lots of a seller's intention, and a seller takes back those that are left (ZCE 72-74)."""

from django.db import transaction
from django.db.models import QuerySet, Sum

from delivery.core import batches, declarations, offers
from delivery.models import Declaration, Efp, Response
from portal import db
from portal.core import audit, hours, todos
from portal.core.permissions import Permission, require
from portal.models import Account, Contract, User
from rulebook.contracts import ONE_OFF, ContractRules
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from warehouses.receipts import receipts

State = Declaration.State


def total(responses: QuerySet[Response]) -> int:
    return int(responses.aggregate(total=Sum("lots", default=0))["total"])


def _enter(declaration: Declaration) -> tuple[hours.Moment, ContractRules]:
    """A contract's responses take turns, so that no two take the same lots."""
    moment = hours.begin_by_day(declaration.contract.exchange_id)
    db.lock(f"responses {declaration.contract_id}")
    declaration.refresh_from_db(fields=["state", "lots"])
    declarations.require_standing(declaration)
    return moment, moment.rulebook.of(declaration.contract)


def lots_bound(account: str, side: str, contract: Contract) -> int:
    """Those that responses and approved EFPs take from a position at the next close."""
    efps = Efp.objects.filter(
        contract=contract, state=Efp.State.ACCEPTED, **{"buyer" if side == LONG else "seller": account}
    )
    return offers.responded_lots(contract)[account, side] + sum(efps.values_list("lots", flat=True))


def lots_left(declaration: Declaration) -> int:
    """The exchange can have put up more receipts than their seller is short."""
    left = declaration.lots - total(declaration.responses.all())
    short = offers.net_lots(declaration.account, declaration.contract, declaration.day, SHORT)
    return max(min(left, short - lots_bound(declaration.account_id, SHORT, declaration.contract)), 0)


def _require_buyer(account: Account, declaration: Declaration, rules: ContractRules, lots: int) -> None:
    if account.client_id == declaration.account.client_id:
        raise Refusal(Text("The two sides must be different clients."), field="account")
    declarations.require_may_take(account, rules, bonded=declaration.bonded)
    held = declarations.deliverable_lots(account, declaration.contract, rules, declaration.day, LONG)
    if lots > held - (taken := lots_bound(account.pk, LONG, declaration.contract)):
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
    moment, rules = _enter(declaration)
    article = rules.article("Delivery 22" if declaration.process == ONE_OFF else "Delivery 11")
    moment.require_before(rules.moment(declaration.day, "response_deadline"), article)
    rules.require_whole_units(lots)
    _require_buyer(account, declaration, rules, lots)
    if lots > (left := lots_left(declaration)):
        text = Text("Only {left} lots of {number} are left.", left=left, number=declaration.number)
        raise Refusal(text, field="lots")
    exchange = declaration.contract.exchange_id
    response = Response.objects.create(
        exchange_id=exchange, declaration=declaration, account=account, lots=lots, at=moment.now
    )
    text = Text("A buyer took {lots} lots of {declaration}", lots=lots, declaration=declaration.described)
    todos.open_all(
        [
            todos.notice(
                exchange,
                declaration.member,
                "responded",
                response.number,
                text,
                declaration.get_absolute_url(),
            )
        ]
    )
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


def require_withdrawable(declaration: Declaration, moment: hours.Moment) -> None:
    declarations.require_standing(declaration)
    rules = moment.rulebook.of(declaration.contract)
    moment.require_before(offers.declaration_deadline(rules, declaration.day), rules.article("Delivery 11"))
    if total(declaration.responses.all()) == declaration.lots:
        text = Text(
            "Buyers have taken all of {number}, so it cannot be withdrawn.", number=declaration.number
        )
        raise Refusal(text, article=rules.article("Delivery 11"))


@transaction.atomic
def withdraw(*, by: User, declaration: Declaration) -> Declaration:
    require(by, Permission.DECLARE, declaration.member)
    moment, rules = _enter(declaration)
    require_withdrawable(declaration, moment)
    taken = total(declaration.responses.all())
    text = Text(
        "Withdrew {lots} lots of {declaration}",
        lots=declaration.lots - taken,
        declaration=declaration.described,
    )
    declarations.lock_clients([declaration.account])
    cut_down({declaration: taken}, rules)
    audit.record(by, "withdrawn", declaration.number, text)
    return declaration
