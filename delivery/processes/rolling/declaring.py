"""A seller's declaration for today's match (Delivery 10-11)."""

from datetime import date

from django.db import transaction

from delivery.core import declarations, invitations, offers
from delivery.models import Ban, Declaration
from delivery.processes.rolling import reviews
from portal.approvals.gate import Terms, needs_approval
from portal.core import hours
from portal.core.permissions import Permission, require
from portal.models import Account, Approval, Contract, User
from rulebook.contracts import ONE_OFF, ROLLING, ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.positions import SHORT
from rulebook.text import Text
from rulebook.working import Line
from warehouses.models import Place


def approval_terms(declaration: Declaration) -> Terms:
    contract = declaration.contract
    rules = hours.current(contract.exchange_id).rulebook.of(contract)
    consequence = Text("Nothing is declared, and the client misses that day's match.")
    if declaration.process == ONE_OFF:
        consequence = Text(
            "Nothing is declared. At the close the exchange takes the client's free receipts, and lots that they "
            "do not cover are in default."
        )
    title = Text("Declare {declaration}", declaration=declaration.described)
    return Terms(
        contract.exchange_id, title, offers.declaration_deadline(rules, declaration.day), consequence
    )


@needs_approval("declare", Approval.Matter.DECLARATIONS, approval_terms)
@transaction.atomic
def declare(
    *, by: User, account: Account, contract: Contract, stock: Stock, lots: int, goods: tuple[Line, ...] = ()
) -> Declaration:
    """Offer a seller's receipts, or goods at a site, for today's match. Board delivery describes its `goods`."""
    require(by, Permission.DECLARE, account.member_id)
    moment = hours.begin_by_day(contract.exchange_id)
    rules = moment.rulebook.of(contract)
    day = moment.today
    process = ONE_OFF if offers.is_last_day(rules, day) else ROLLING
    if process == ROLLING:
        _require_rolling_day(rules, day)
    moment.require_before(
        offers.declaration_deadline(rules, day), rules.article(declarations.article(process))
    )
    declarations.lock_clients([account])
    if rules.has_rule("ban_years"):
        _require_not_banned(account, contract, rules, day)
    _require_net_short(account, contract, rules, day, lots)
    _require_kind_of_receipt(rules, stock, process)
    state = Declaration.State.PENDING if rules.value("rolling_review") else Declaration.State.APPROVED
    if rules.takes_responses and process == ROLLING:
        state = Declaration.State.PUBLISHED
    declaration = Declaration(
        contract=contract,
        account=account,
        process=process,
        day=day,
        place_id=stock.place,
        bonded=stock.bonded,
        lots=lots,
        state=state,
        goods=goods or None,
    )
    declarations.file_all(by, contract, rules, [declaration])
    if declaration.state == Declaration.State.PENDING:
        reviews.ask(declaration, rules)
    elif declaration.state == Declaration.State.PUBLISHED:
        invitations.invite_responses(contract, rules, day)
    return declaration


def _require_rolling_day(rules: ContractRules, day: date) -> None:
    rules.require(ROLLING)
    if not rules.is_rolling_day(day):
        dates = rules.timetable
        text = Text(
            "{code} can be declared on trading days from {first} to {last}.",
            code=rules.code,
            first=dates.first_trading_day,
            last=dates.last_trading_day
            if rules.has_rule("match_on_last_trading_day")
            else dates.last_rolling_day,
        )
        raise Refusal(text, article=rules.article("Delivery 9"), field="contract")


def _require_not_banned(account: Account, contract: Contract, rules: ContractRules, day: date) -> None:
    bans = Ban.objects.filter(
        client=account.client_id, product=contract.product, begins__lte=day, ends__gt=day
    )
    if ban := bans.order_by("ends").last():
        text = Text(
            "This client fell short of a declaration on {day}, and may not declare this product before "
            "{ends}.",
            day=ban.begins,
            ends=ban.ends,
        )
        raise Refusal(text, article=rules.article("Delivery 11"), field="account")


def _require_net_short(
    account: Account, contract: Contract, rules: ContractRules, day: date, lots: int
) -> None:
    held = declarations.deliverable_lots(account, contract, rules, day, SHORT)
    declared = offers.declared_lots(offers.standing(contract).filter(account=account))[account.pk]
    if lots > held - declared:
        text = Text(
            "{account} is net short {held} lots and has declared {declared}, so it cannot declare {lots} "
            "more.",
            account=account.pk,
            held=held,
            declared=declared,
            lots=lots,
        )
        raise Refusal(text, article=rules.article("Delivery 11"), field="lots")


def _require_kind_of_receipt(rules: ContractRules, stock: Stock, process: str) -> None:
    kinds = rules.parameters.get("rolling_receipt_kinds" if process == ROLLING else "one_off_receipt_kinds")
    place = Place.objects.filter(pk=stock.place)
    if kinds and place.exclude(kind__in=[*kinds.value, Place.Kind.SITE]).exists():
        raise Refusal(
            Text("{product} can be declared with factory receipts only.", product=rules.code.product.name)
            if process == ROLLING
            else Text("Transit receipts cannot be delivered on the last trading day."),
            article=kinds.article,
            field="place",
        )
