"""A seller's intention to deliver goods that have no receipts (ZCE 72 and 73)."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.db import transaction

from delivery.models import Declaration
from delivery.models.board import BoardIntention
from delivery.processes.board import checks, description, standard
from delivery.processes.rolling import declaring
from portal.approvals.gate import needs_approval
from portal.core import hours, slips
from portal.core.permissions import Permission, require
from portal.models import Account, Approval, Contract, Quote, User
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text, percent, trimmed
from rulebook.working import ZERO, Line
from warehouses.models import Place

# A larger share of the price is queried. This is the portal's choice.
USUAL_PREMIUM = Decimal("0.05")


def _declared(
    rules: ContractRules, limits: grading.Standard, values: Mapping[str, Decimal]
) -> grading.Values:
    if not (values or rules.has_rule("board_declares_indicators")):
        return {}
    declared = standard.measured(limits, values)
    checks.require_possible_quality(rules, declared)
    for code, value in declared.items():
        if not limits[code].allows(value):
            text = Text(
                "{name} of {value} cannot be delivered ({limits}).",
                name=limits[code].label,
                value=value,
                limits=limits[code].limits,
            )
            raise Refusal(text, article=limits[code].article, field=code)
    if not (grade := grading.grade(limits, declared)).deliverable:
        raise Refusal(Text("Goods with these figures cannot be delivered."), article=grade.working[0].article)
    return declared


def _check_premium(
    rules: ContractRules, contract: Contract, moment: hours.Moment, premium: Decimal
) -> list[slips.Doubt]:
    if not rules.has_rule("board_own_premium"):
        raise Refusal(Text("The premium of this product follows from its quality."), field="premium")
    quote = Quote.objects.filter(contract=contract, day__lte=moment.today).order_by("day").last()
    limit = rules.parameter("board_own_premium_limit")
    if not quote or abs(premium) > quote.settle * limit.value:
        text = Text(
            "A premium must be within {share} of the last settlement price.", share=percent(limit.value)
        )
        raise Refusal(text, field="premium")
    text = Text(
        "A premium of {premium} yuan is more than {share} of the last settlement price, {price} yuan.",
        premium=trimmed(premium),
        share=percent(USUAL_PREMIUM),
        price=trimmed(quote.settle),
    )
    return [slips.Doubt(text, "premium")] if abs(premium) > quote.settle * USUAL_PREMIUM else []


@needs_approval(
    "offer_on_board", Approval.Matter.DECLARATIONS, lambda row: declaring.approval_terms(row.declaration)
)
@transaction.atomic
def offer(
    *,
    by: User,
    account: Account,
    contract: Contract,
    place: Place,
    lots: int,
    values: Mapping[str, Decimal],
    premium: Decimal | None,
    file: "File[bytes] | None",
    **words: Any,
) -> BoardIntention:
    require(by, Permission.DECLARE, account.member_id)
    moment = hours.begin_by_day(contract.exchange_id)
    rules = moment.rulebook.of(contract)
    if not rules.has_rule("board_delivery"):
        raise Refusal(Text("{code} has no board delivery.", code=rules.code), field="contract")
    doubts = _check_premium(rules, contract, moment, premium) if premium else []
    limits = standard.current(rules, moment.today)
    row = BoardIntention(
        exchange_id=contract.exchange_id,
        description=description.read(rules, limits, words, moment.today, has_file=bool(file)),
        premium=premium or ZERO,
    )
    declared = _declared(rules, limits, values)
    row.values = {code: f"{value:f}" for code, value in declared.items()}
    said: list[tuple[Text, object]] = [
        (description.LABELS[name], one) for name, one in row.description.items()
    ]
    for code, indicator in limits.items():
        if code in declared:
            choice = indicator.choice(declared[code])
            said.append((indicator.label, choice.name if choice else declared[code]))
    if rules.has_rule("board_own_premium"):
        said.insert(0, (Text("The seller's premium"), trimmed(row.premium)))
    declaration = declaring.declare(
        by=by,
        account=account,
        contract=contract,
        stock=Stock(place.pk, False),
        lots=lots,
        goods=tuple(Line(Text("{name}: {finding}", name=name, finding=value)) for name, value in said),
    )
    assert isinstance(declaration, Declaration), "this call has passed the gate"
    row.declaration = declaration
    if file:
        row.attach(file)
    row.save()
    doubts += description.doubts(row.description, moment.today)
    slips.query(row, [*doubts, *checks.of_quality(limits, declared, {})])
    return row
