"""Pledges, receipts used as margin, and freezing orders."""

from typing import TypeVar

from django.db import transaction

from portal.core import cases, hours
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import Account, Todo, User
from portal.models.base import phrase
from portal.web.fields import Reason
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.goods.terms import current_rules
from warehouses.models import Hold, Place
from warehouses.models.goods import OfLots
from warehouses.receipts import receipts, registration

State = Hold.State
Row = TypeVar("Row", bound=OfLots)
HOLDS = Workflow(
    Hold,
    permission=Permission.REGISTER_RECEIPTS,
    rules=current_rules,
    first_buttons=("approve", "ask-release", "release", "reject"),
)


def open_case(
    model: type[Row], owner: Account, product: str, stock: Stock, lots: int
) -> tuple[Row, hours.Moment, ContractRules]:
    """Lock the owner, and make an unsaved case about some of its free receipts."""
    exchange = product_named(product).exchange
    moment = hours.begin_by_day(exchange)
    rules = moment.rulebook.of_goods(product)
    registration.require_whole_units(rules, lots)
    place = Place.objects.filter(pk=stock.place).first()
    if not place:
        raise Refusal(Text("There is no place {place}.", place=stock.place), field="place")
    receipts.lock_owners([owner.pk])
    row = model(
        exchange_id=exchange, owner=owner, place=place, product=product, bonded=stock.bonded, lots=lots
    )
    return row, moment, rules


def freeze_for(row: OfLots, batch: int | None, moment: hours.Moment) -> None:
    order = receipts.Freeze(row.owner_id, row.stock, row.lots, row.number, batch)
    receipts.freeze(row.product, [order], moment.business_day)


def _described(hold: Hold) -> Text:
    return Text("{kind}: {goods}", kind=phrase(Hold.Kind(hold.kind).label), goods=hold.described)


def _review(hold: Hold, moment: hours.Moment, title: Text, consequence: Text) -> Todo:
    rules = moment.rulebook.of_goods(hold.product)
    due_at = rules.day_end(rules.period_end(moment.today, "answer_period"))
    return cases.todo(hold, hold.exchange_id, "page", title, consequence, due_at)


@transaction.atomic
def request(
    *,
    by: User,
    owner: Account,
    product: str,
    place: Stock,
    lots: int,
    batch: int | None,
    kind: str,
    beneficiary: str,
) -> Hold:
    """Freeze receipts for a member's pledge or margin, or by an order. Only an order is in force at once."""
    ordered = kind == Hold.Kind.FREEZE
    if ordered:
        require(by, Permission.REGISTER_RECEIPTS, product_named(product).exchange)
    else:
        require(by, Permission.OWN_GOODS, owner.member_id)
    if kind != Hold.Kind.MARGIN and not beneficiary:
        raise Refusal(Text("Name the lender, or the authority and its order."), field="beneficiary")
    hold, moment, _ = open_case(Hold, owner, product, place, lots)
    hold.kind = kind
    hold.beneficiary = beneficiary
    hold.state = State.ACTIVE if ordered else State.PENDING
    hold.save()
    freeze_for(hold, batch, moment)
    if ordered:
        cases.note(by, hold, "frozen", _described(hold), tell=[hold.member, hold.operator])
    else:
        title = Text("Approve or reject: {request}", request=_described(hold))
        cost = Text("Until you answer, the receipts stay frozen, and secure nothing.")
        review = _review(hold, moment, title, cost)
        cases.note(by, hold, "hold_requested", _described(hold), review)
    return hold


@HOLDS.transition(
    "approve",
    Text("Approve"),
    done=Text("The hold is in force."),
    actors="exchange_id",
    states=[State.PENDING],
)
def approve(hold: Hold, act: Act) -> None:
    text = Text("Approved: {request}", request=_described(hold))
    cases.move(act.by, hold, State.ACTIVE, text, tell=[hold.member, hold.operator])


@HOLDS.transition(
    "reject",
    Text("Reject"),
    done=Text("Rejected."),
    actors="exchange_id",
    states=[State.PENDING, State.RELEASING],
)
def reject(hold: Hold, act: Act, *, reason: Reason) -> None:
    """Refuse a new hold, or refuse a release and so leave the hold in force."""
    if hold.state == State.PENDING:
        receipts.release([hold.number])
        cases.reject(act.by, hold, State.REJECTED, reason, tell=[hold.member])
    else:
        cases.reject(act.by, hold, State.ACTIVE, reason, tell=[hold.member])


@HOLDS.transition(
    "ask-release",
    Text("Ask for the release"),
    done=Text("The request is recorded."),
    permission=Permission.OWN_GOODS,
    actors="member",
    states=[State.PENDING, State.ACTIVE],
)
def ask_release(hold: Hold, act: Act) -> None:
    """Ask the exchange to release a hold in force, or withdraw one that it has not yet approved."""
    if hold.state == State.PENDING:
        receipts.release([hold.number])
        hold.withdrawn = True
        cases.move(act.by, hold, State.RELEASED, Text("The owner withdrew."))
    else:
        title = Text("Release, or refuse to: {request}", request=_described(hold))
        cost = Text("Until you release them, the owner cannot deliver or sell the receipts.")
        review = _review(hold, act.moment, title, cost)
        cases.move(act.by, hold, State.RELEASING, Text("The owner asked for the release."), review)


@HOLDS.transition(
    "release",
    Text("Release"),
    intro=Text("Make sure that the lender, the authority or the clearing system agrees."),
    done=Text("The receipts are free again."),
    actors="exchange_id",
    states=Hold.IN_FORCE,
)
def release(hold: Hold, act: Act) -> None:
    receipts.release([hold.number])
    hold.reason = ""
    cases.move(
        act.by, hold, State.RELEASED, Text("The receipts are free again."), tell=[hold.member, hold.operator]
    )
