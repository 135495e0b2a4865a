"""A seller's intention to deliver goods that have no receipts (ZCE 72 and 73)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.db import transaction

from delivery.board import figures
from delivery.models import Declaration
from delivery.models.board import BoardIntention
from delivery.rolling import services as rolling
from portal.approvals.gate import needs_approval
from portal.models import Account, Approval, Contract, Quote, User
from portal.permissions import Permission, require
from portal.services import hours
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text, percent, trimmed
from rulebook.working import ZERO, Line
from warehouses.models import Place

DESCRIPTION = {
    "grade": Text("Grade"),
    "crop_year": Text("Crop year"),
    "storage": Text("Stored at"),
    "origin": Text("Place of production"),
    "port_company": Text("Company at the port"),
    "gross_calorific": Text("Gross calorific value, dry (kcal/kg)"),
    "dry_volatile": Text("Volatile matter, dry (%)"),
    "ash_fusibility": Text("Ash fusibility (°C)"),
    "coal_class": Text("Class of coal, and of any that is mixed in"),
    "manufacturer": Text("Manufacturer"),
    "contact": Text("Contact"),
}


def _described(rules: ContractRules, given: Mapping[str, Any], file: "File[bytes] | None") -> dict[str, str]:
    asked = rules.parameter("board_description")
    wanted: Sequence[str] = asked.value
    if "file" in wanted and not file:
        raise Refusal(Text("Attach the inspection report of the goods."), article=asked.article, field="file")
    for name, label in DESCRIPTION.items():
        if name in wanted and given.get(name) in (None, ""):
            raise Refusal(Text("{field} is missing.", field=label), article=asked.article, field=name)
        if name not in wanted and given.get(name) not in (None, ""):
            raise Refusal(Text("{field} is not asked for this product.", field=label), field=name)
    return {name: str(given[name]) for name in wanted if name in DESCRIPTION}


def _declared(
    rules: ContractRules, standard: grading.Standard, values: Mapping[str, Decimal]
) -> grading.Values:
    if not (values or rules.asks("board_declares_indicators")):
        return {}
    declared = figures.measured(standard, values)
    for code, value in declared.items():
        if not standard[code].allows(value):
            text = Text(
                "{name} of {value} cannot be delivered ({limits}).",
                name=standard[code].label,
                value=value,
                limits=standard[code].limits,
            )
            raise Refusal(text, article=standard[code].article, field=code)
    if not (grade := grading.grade(standard, declared)).deliverable:
        raise Refusal(Text("Goods with these figures cannot be delivered."), article=grade.working[0].article)
    return declared


def _require_premium(
    rules: ContractRules, contract: Contract, moment: hours.Moment, premium: Decimal
) -> None:
    if not rules.asks("board_own_premium"):
        raise Refusal(Text("The premium of this product follows from its quality."), field="premium")
    quote = Quote.objects.filter(contract=contract, day__lte=moment.today).order_by("day").last()
    limit = rules.parameter("board_own_premium_limit")
    if not quote or abs(premium) > quote.settle * limit.value:
        text = Text(
            "A premium must be within {share} of the last settlement price.", share=percent(limit.value)
        )
        raise Refusal(text, field="premium")


@needs_approval(
    "offer_on_board", Approval.Matter.DECLARATIONS, lambda row: rolling.approval_terms(row.declaration)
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
    **description: Any,
) -> BoardIntention:
    require(by, Permission.DECLARE, account.member_id)
    moment = hours.enter_by_day(contract.exchange_id)
    rules = moment.rulebook.of(contract)
    if not rules.asks("board_delivery"):
        raise Refusal(Text("{code} has no board delivery.", code=rules.code), field="contract")
    if premium:
        _require_premium(rules, contract, moment, premium)
    standard = figures.standard(rules, moment.today)
    row = BoardIntention(
        exchange_id=contract.exchange_id,
        description=_described(rules, description, file),
        premium=premium or ZERO,
    )
    declared = _declared(rules, standard, values)
    row.values = {code: f"{value:f}" for code, value in declared.items()}
    said: list[tuple[Text, object]] = [(DESCRIPTION[name], words) for name, words in row.description.items()]
    for code, indicator in standard.items():
        if code in declared:
            choice = indicator.choice(declared[code])
            said.append((indicator.label, choice.name if choice else declared[code]))
    if rules.asks("board_own_premium"):
        said.insert(0, (Text("The seller's premium"), trimmed(row.premium)))
    declaration = rolling.declare(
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
    return row
