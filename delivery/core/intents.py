"""A buyer's intents, in both processes (Delivery 11 and 23)."""

from datetime import date
from operator import attrgetter

from django.db import transaction

from delivery.core import declarations, offers
from delivery.models import Intent
from portal import db
from portal.core import audit, hours
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import Account, Contract, User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.positions import LONG
from rulebook.text import Text
from warehouses.receipts import registration


def intent_day(rules: ContractRules, moment: hours.Moment) -> date:
    """Give the day of the match that an intent filed now is for. One-off intents open once stock is published."""
    return moment.business_day if moment.business_day == rules.timetable.matching_day else moment.today


def lock_name(member: str) -> str:
    """Name the lock on a member's intents. A file holds it, so that none changes between its check and its load."""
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
    """File a buyer's intent for the next match, in place of any earlier one."""
    require(by, Permission.DECLARE, account.member_id)
    moment = hours.begin_by_day(contract.exchange_id)
    db.lock(lock_name(account.member_id))
    rules = moment.rulebook.of(contract)
    day = intent_day(rules, moment)
    one_off = day == rules.timetable.matching_day and not rules.has_rule("match_on_last_delivery_day")
    if rules.takes_responses:
        text = Text(
            "Buyers of {contract} file no intents. Respond to a seller's intention instead.",
            contract=contract.code,
        )
        raise Refusal(text, article=rules.parameter("rolling_intents").article, field="contract")
    if not (one_off or rules.is_rolling_day(day)):
        raise Refusal(
            Text("{contract} has no match that takes intents on {day}.", contract=contract.code, day=day),
            field="contract",
        )
    article = rules.article("Delivery 23" if one_off else "Delivery 11")
    moment.require_before(rules.moment(day), article)
    if not one_off:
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
    places = offers.intent_places(rules, day)
    choices = offers.intent_stock(contract, rules, day)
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
        text = Text(
            "{account} has no net long position in {contract}.", account=account.pk, contract=contract.code
        )
        raise Refusal(text, article=article, field="account")
    if lots is None:
        return
    rules.require_whole_units(lots)
    if lots > held:
        text = Text(
            "{account} is net long {held} lots, fewer than {lots}.", account=account.pk, held=held, lots=lots
        )
        raise Refusal(text, article=article, field="lots")


def _lock(intent: Intent) -> None:
    db.lock(lock_name(intent.member))
    intent.refresh_from_db(fields=["state"])


INTENTS = Workflow(
    Intent,
    permission=Permission.DECLARE,
    exchange=attrgetter("contract.exchange_id"),
    rules=lambda intent, rulebook: rulebook.of(intent.contract),
    lock=_lock,
    at_another_stage=declarations.has_ended,
)


@INTENTS.transition(
    "withdraw",
    Text("Withdraw"),
    done=Text("The intent is withdrawn."),
    actors="member",
    states=[Intent.State.FILED],
    before=lambda intent, rules: rules.moment(intent.day),
    article="Delivery 11",
    route="intent-withdraw",
)
def withdraw(intent: Intent, act: Act) -> None:
    intent.state = Intent.State.WITHDRAWN
    intent.save(update_fields=["state"])
    text = Text(
        "Withdrew the intents of {account} in {contract}",
        account=intent.account_id,
        contract=intent.contract_id,
    )
    audit.record(act.by, "intent_withdrawn", intent.number, text)
