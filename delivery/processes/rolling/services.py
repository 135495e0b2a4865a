"""A seller's declaration and its review (Delivery 10-11)."""

from datetime import date

from django.db import transaction
from django.urls import reverse

from delivery.core import declarations, invitations, offers
from delivery.models import Ban, Declaration
from portal.approvals.gate import Terms, needs_approval
from portal.core import audit, clock, hours, todos
from portal.core.permissions import Permission, require
from portal.models import Account, Approval, Contract, Todo, User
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
    """A seller offers receipts, or goods at a site, for today's match. Board delivery describes its `goods`."""
    require(by, Permission.DECLARE, account.member_id)
    moment = hours.begin_by_day(contract.exchange_id)
    rules, day = moment.rulebook.of(contract), moment.today
    process = ONE_OFF if offers.is_last_day(rules, day) else ROLLING
    if process == ROLLING:
        _require_rolling_day(rules, day)
    moment.require_before(
        offers.declaration_deadline(rules, day),
        rules.article("Delivery 11" if process == ROLLING else "Delivery 22"),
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
        ask_review(declaration, rules)
    elif declaration.state == Declaration.State.PUBLISHED:
        invitations.invite_responses(contract, rules, day)
    return declaration


def ask_review(declaration: Declaration, rules: ContractRules) -> None:
    contract, day = declaration.contract, declaration.day
    due_at = rules.moment(day, "publication_time")
    consequence = Text(
        "The declaration is not published on time. If nobody reviews it by the close, it lapses and the seller "
        "misses today's match."
    )
    # A site can confirm an offer after the time of publication.
    if clock.now() >= due_at:
        due_at = rules.moment(day)
        consequence = Text("The declaration lapses, and the seller misses today's match.")
    review = Todo(
        exchange_id=contract.exchange_id,
        party_id=contract.exchange_id,
        kind="review",
        subject=declaration.number,
        title=Text("Review: {declaration}", declaration=declaration.described),
        consequence=consequence,
        due_at=due_at,
        url=reverse("declaration-approve", args=[declaration.number]),
    )
    todos.open_all([review])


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
    if (
        kinds
        and Place.objects.filter(pk=stock.place).exclude(kind__in=[*kinds.value, Place.Kind.SITE]).exists()
    ):
        raise Refusal(
            Text("{product} can be declared with factory receipts only.", product=rules.code.product.name)
            if process == ROLLING
            else Text("Transit receipts cannot be delivered on the last trading day."),
            article=kinds.article,
            field="place",
        )


def require_reviewable(declaration: Declaration, moment: hours.Moment) -> None:
    if declaration.state == Declaration.State.UNCONFIRMED:
        raise Refusal(Text("The site has yet to confirm {number}.", number=declaration.number))
    if declaration.state != Declaration.State.PENDING:
        raise Refusal(Text("{number} has already been decided.", number=declaration.number))
    rules = moment.rulebook.of(declaration.contract)
    moment.require_before(rules.moment(declaration.day), rules.article("Delivery 11"))


def _enter_review(by: User, declaration: Declaration) -> tuple[hours.Moment, ContractRules]:
    require(by, Permission.REVIEW, declaration.contract.exchange_id)
    moment, rules = declarations.enter(declaration)
    require_reviewable(declaration, moment)
    return moment, rules


@transaction.atomic
def approve(*, by: User, declaration: Declaration) -> Declaration:
    """One that is approved after the time of publication is published at once."""
    moment, rules = _enter_review(by, declaration)
    late = moment.now >= rules.moment(declaration.day, "publication_time")
    declaration.state = Declaration.State.PUBLISHED if late else Declaration.State.APPROVED
    declaration.save(update_fields=["state"])
    if late:
        invitations.invite_buyers(declaration.contract, rules, declaration.day)
    todos.close("review", [declaration.number])
    audit.record(
        by,
        "approved",
        declaration.number,
        Text("Approved: {request}", request=declaration.described),
    )
    return declaration


@transaction.atomic
def reject(*, by: User, declaration: Declaration, reason: str) -> Declaration:
    _enter_review(by, declaration)
    declarations.turn_down(by, declaration, reason)
    return declaration
