"""Buyers' intents, and sellers' answers on the next trading day (old Delivery 10-12)."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Min, QuerySet, Sum

from delivery.models import Application
from portal import db
from portal.core import audit, cases, hours, market
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import Account, Client, Contract, User
from rulebook import lading
from rulebook.contracts import LADING, ContractRules
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from warehouses.models import Place
from warehouses.receipts import registration

State = Application.State
APPLICATIONS = Workflow(
    Application,
    permission=Permission.DECLARE,
    rules=lambda row, rulebook: rulebook.of(row.contract).within(LADING),
)


def standing(contract: Contract) -> QuerySet[Application]:
    return Application.objects.filter(contract=contract, state__in=Application.STANDING).order_by("pk")


def ports(product: str) -> QuerySet[Place]:
    return Place.objects.filter(kind=Place.Kind.PORT, designations__product=product)


def published(contract: Contract, day: date) -> dict[str, int]:
    """The lots that buyers asked for at each port, for this day's match."""
    rows = standing(contract).filter(day=day, state=State.PUBLISHED).order_by("place_id")
    return dict(rows.values_list("place").annotate(total=Sum("lots")))


def published_totals() -> QuerySet[Any]:
    """Total the buyers' lots by port, from the close of the day on which they were filed (old Delivery 11)."""
    rows = Application.objects.filter(side=LONG).exclude(state__in=[State.FILED, State.WITHDRAWN])
    return rows.values("day", "contract", "place").annotate(total=Sum("lots"), serial=Min("pk"))


def held(contract: Contract, day: date, side: str, member: str = "") -> dict[str, int]:
    """Each trading code's lots on one side. The other side does not offset them here (old Delivery 10)."""
    rows = market.current_positions(contract, day).filter(
        side=side, lots__gt=0, account__code__startswith=member
    )
    rows = rows.exclude(account__client__kind=Client.Kind.INDIVIDUAL)
    return dict(rows.values_list("account").annotate(total=Sum("lots")))


def deadline(rules: ContractRules, side: str, today: date) -> datetime | None:
    """Until when that side can apply today, if it can at all."""
    if side == LONG:
        return rules.moment(today) if today in lading.intent_days(rules) else None
    return rules.moment(today, "lading_answer_deadline") if lading.is_matching_day(rules, today) else None


def _admit(
    by: User, account: Account, contract: Contract, side: str, lots: int
) -> tuple[hours.Moment, ContractRules]:
    """Lock the client, and check that it may apply for these lots now."""
    require(by, Permission.DECLARE, account.member_id)
    moment = hours.begin_by_day(contract.exchange_id)
    rules = moment.rulebook.of(contract).within(LADING)
    rules.require(LADING)
    if not (due_at := deadline(rules, side, moment.today)):
        days = lading.intent_days(rules)
        text = Text(
            "Buyers of {code} file intents on trading days from {first} to {last}, and sellers answer a "
            "trading day later.",
            code=rules.code,
            first=days[0] if days else "—",
            last=days[-1] if days else "—",
        )
        raise Refusal(text, article=rules.article("old Delivery 11"), field="contract")
    moment.require_before(due_at, rules.article("old Delivery 11"))
    registration.require_may_hold(rules, account, "account")
    rules.require_whole_units(lots, "lading_unit_lots")
    db.lock(f"client {account.client_id}")
    position = held(contract, moment.today, side, account.pk).get(account.pk, 0)
    applied = (
        standing(contract).filter(account=account, side=side).aggregate(total=Sum("lots", default=0))["total"]
    )
    if applied + lots > position:
        text = Text(
            "{account} holds {held} lots on this side and has applied for {applied}, so it cannot add {lots}.",
            account=account.pk,
            held=position,
            applied=applied,
            lots=lots,
        )
        raise Refusal(text, article=rules.article("old Delivery 10"), field="lots")
    return moment, rules


def _file(by: User, contract: Contract, **fields: Any) -> Application:
    application = Application.objects.create(exchange_id=contract.exchange_id, contract=contract, **fields)
    audit.record(by, "lading_applied", application.number, application.described)
    return application


@transaction.atomic
def file_intent(
    *, by: User, account: Account, contract: Contract, place: Place, lots: int, contact: str
) -> Application:
    moment, rules = _admit(by, account, contract, LONG, lots)
    if place not in ports(contract.product):
        text = Text(
            "{place} is not a designated port for {product}.", place=place.pk, product=rules.code.product.name
        )
        raise Refusal(text, field="place")
    day = rules.calendar.add_trading_days(moment.today, 1)
    return _file(by, contract, account=account, side=LONG, day=day, place=place, lots=lots, contact=contact)


@transaction.atomic
def answer(
    *,
    by: User,
    account: Account,
    contract: Contract,
    place: Place,
    second_place: Place | None,
    preferred_buyers: Sequence[str],
    lots: int,
    contact: str,
) -> Application:
    moment, rules = _admit(by, account, contract, SHORT, lots)
    asked = published(contract, moment.today)
    article = rules.article("old Delivery 11")
    for field, port in (("place", place), ("second_place", second_place)):
        if port and port.pk not in asked:
            text = Text("No buyer's intent for {place} has been published for today's match.", place=port.pk)
            raise Refusal(text, article=article, field=field)
    if place == second_place:
        raise Refusal(Text("The second port must differ from the first."), field="second_place")
    if len(buyers := list(dict.fromkeys(preferred_buyers))) > 2:
        raise Refusal(Text("Name at most two buyers."), article=article, field="preferred_buyers")
    return _file(
        by,
        contract,
        account=account,
        side=SHORT,
        day=moment.today,
        place=place,
        second_place=second_place,
        preferred_buyers=buyers,
        lots=lots,
        contact=contact,
    )


def _filing_deadline(application: Application, rules: ContractRules) -> datetime:
    if application.side == LONG:
        return rules.moment(rules.calendar.add_trading_days(application.day, -1))
    return rules.moment(application.day, "lading_answer_deadline")


@APPLICATIONS.transition(
    "withdraw",
    Text("Withdraw"),
    done=Text("The intent is withdrawn."),
    actors="member",
    states=[State.FILED],
    before=_filing_deadline,
    article="old Delivery 11",
)
def withdraw(application: Application, act: Act) -> None:
    text = Text("Withdrew: {declaration}", declaration=application.described)
    cases.move(act.by, application, State.WITHDRAWN, text)
