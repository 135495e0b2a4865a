"""A buyer's intents, in both processes (Delivery 11 and 23)."""

from datetime import date

from django.db import transaction

from delivery.core import offers
from delivery.models import Intent
from portal import db
from portal.core import audit, hours
from portal.core.permissions import Permission, require
from portal.models import Account, Contract, User
from rulebook.contracts import ROLLING, ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.positions import LONG
from rulebook.text import Text
from warehouses.receipts import registration


def intent_day(rules: ContractRules, moment: hours.Moment) -> date:
    """The match that an intent filed now would be for. One-off intents open when the stock is published."""
    return moment.business_day if moment.business_day == rules.timetable.matching_day else moment.today


def lock_name(member: str) -> str:
    """A file of intents holds this lock, so that none is corrected between its check and its load."""
    return f"intents {member}"


@transaction.atomic
def file_intent(
    *,
    by: User,
    account: Account,
    contract: Contract,
    first: Stock | None = None,
    second: Stock | None = None,
    lots: int | None = None,
) -> Intent:
    """Filing again replaces the buyer's earlier intent of that day."""
    require(by, Permission.DECLARE, account.member_id)
    moment = hours.begin_by_day(contract.exchange_id)
    db.lock(lock_name(account.member_id))
    rules = moment.rulebook.of(contract)
    day = intent_day(rules, moment)
    process = offers.process_on(rules, day)
    if rules.takes_responses:
        text = Text(
            "Buyers of {contract} file no intents. Respond to a seller's intention instead.",
            contract=contract.code,
        )
        raise Refusal(text, article=rules.parameter("rolling_intents").article, field="contract")
    if not process:
        raise Refusal(
            Text("{contract} has no match that takes intents on {day}.", contract=contract.code, day=day),
            field="contract",
        )
    article = rules.article("Delivery 11" if process == ROLLING else "Delivery 23")
    moment.require_before(rules.moment(day), article)
    if process == ROLLING:
        registration.require_may_hold(rules, account, "account")
    _require_lots(account, contract, rules, day, lots, article)
    _require_places(contract, rules, day, first, second, article)
    values = {
        "first_place_id": first and first.place,
        "first_bonded": bool(first and first.bonded),
        "second_place_id": second and second.place,
        "second_bonded": bool(second and second.bonded),
        "lots": lots,
        "state": Intent.State.FILED,
        "filed_at": moment.now,
    }
    intent, _ = Intent.objects.update_or_create(contract=contract, day=day, account=account, defaults=values)
    text = Text(
        "Filed the intents of {account} in {contract}: {first}, then {second}",
        account=account.pk,
        contract=contract.code,
        first=first.label if first else Text("Any place"),
        second=second.label if second else "—",
    )
    audit.record(by, "intent_filed", intent.number, text)
    return intent


def _require_places(
    contract: Contract,
    rules: ContractRules,
    day: date,
    first: Stock | None,
    second: Stock | None,
    article: str,
) -> None:
    places, choices = offers.intent_places(rules, day), offers.intent_stock(contract, rules, day)
    if not first and (second or places == "published"):
        raise Refusal(Text("Name the place of the first intent."), article=article, field="first")
    for field, stock in (("first", first), ("second", second)):
        if stock and stock not in choices:
            names = {"contract": contract.code, "place": stock.label, "product": rules.code.product.name}
            text = {
                "published": Text(
                    "Nothing of {contract} has been published at {place} for this match.", **names
                ),
                "designated": Text("{place} is not designated for {product}.", **names),
                "no_place": Text("An intent in {contract} names no place. Leave it empty.", **names),
            }[places]
            raise Refusal(text, article=article, field=field)
    if first and first == second:
        raise Refusal(Text("The second intent must differ from the first."), field="second")


def _require_lots(
    account: Account, contract: Contract, rules: ContractRules, day: date, lots: int | None, article: str
) -> None:
    held = offers.net_lots(account, contract, day, LONG)
    if not held:
        raise Refusal(
            Text(
                "{account} has no net long position in {contract}.",
                account=account.pk,
                contract=contract.code,
            ),
            article=article,
            field="account",
        )
    if lots is not None:
        rules.require_whole_units(lots)
        if lots > held:
            raise Refusal(
                Text(
                    "{account} is net long {held} lots, fewer than {lots}.",
                    account=account.pk,
                    held=held,
                    lots=lots,
                ),
                article=article,
                field="lots",
            )


def require_withdrawable(intent: Intent, moment: hours.Moment) -> None:
    rules = moment.rulebook.of(intent.contract)
    moment.require_before(rules.moment(intent.day), rules.article("Delivery 11"))
    if intent.state != Intent.State.FILED:
        raise Refusal(Text("{number} has already ended.", number=intent.number))


@transaction.atomic
def withdraw_intent(*, by: User, intent: Intent) -> Intent:
    require(by, Permission.DECLARE, intent.member)
    moment = hours.begin_by_day(intent.contract.exchange_id)
    db.lock(lock_name(intent.member))
    intent.refresh_from_db(fields=["state"])
    require_withdrawable(intent, moment)
    intent.state = Intent.State.WITHDRAWN
    intent.save(update_fields=["state"])
    audit.record(
        by,
        "intent_withdrawn",
        intent.number,
        Text(
            "Withdrew the intents of {account} in {contract}",
            account=intent.account_id,
            contract=intent.contract_id,
        ),
    )
    return intent
