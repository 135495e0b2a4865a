"""The record of what owner and warehouse settle between themselves (DCE 2013 149-151, Iron Ore 23 and 39)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.core import cases, slips
from portal.core.permissions import Permission
from portal.core.slips import Doubt
from portal.core.transitions import Act, Transition, Workflow
from portal.models.base import phrase
from portal.web.fields import NumberField
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.parameters import Parameter
from rulebook.text import Text, trimmed
from rulebook.working import Worked, line, to_fen
from warehouses.goods.terms import terms_of
from warehouses.models import Designation, Fee, LoadIn, LoadOut, OfGoods, Receipt

# Where the exchange has set no cap, fees of one kind are queried above both of these. They are the portal's choice.
USUAL_FEE_FOR_EACH_UNIT = Decimal(100)
USUAL_FEE = Decimal(5000)


def unsaved(case: OfGoods, kind: str, amount: Worked, day: date) -> Fee:
    return Fee(**Fee.within(case), kind=kind, day=day, amount=amount.result, working=amount.working)


def premium(rules: ContractRules, rate: Decimal, quantity: Decimal, article: str = "Iron Ore 23") -> Worked:
    amount = to_fen(rules.per_unit(rate) * quantity)
    text = Text(
        "{rate} × {quantity} {unit} = {amount}",
        rate=rules.per_unit(rate),
        quantity=trimmed(quantity),
        unit=rules.unit,
        amount=amount,
    )
    rule = rules.parameters.get("premiums_at_registration")
    return Worked.of(amount, text, article=rule.article if rule else article)


def premiums_of(
    case: LoadIn | LoadOut, rules: ContractRules, receipts: Iterable[Receipt], day: date, *, owner_pays: bool
) -> list[Fee]:
    """Make the unsaved fees for these receipts' quality and brand premiums.

    The warehouse pays them to whoever brings goods in, and gets them from whoever takes the goods out.
    Those of bonded goods travel in the price instead. Where they go with a VAT deposit, `premiums` records them.
    """
    lots: Counter[tuple[str, Decimal]] = Counter()
    for receipt in [] if case.bonded or rules.has_rule("premiums_at_registration") else receipts:
        lots[Fee.Kind.QUALITY_PREMIUM, receipt.registration.quality_premium] += receipt.lots
        lots[Fee.Kind.BRAND_PREMIUM, receipt.registration.brand_premium] += receipt.lots
    return [
        unsaved(
            case, kind, premium(rules, Decimal(rate if owner_pays else -rate), rules.quantity(count)), day
        )
        for (kind, rate), count in lots.items()
        if rate
    ]


def require_within_cap(
    rules: ContractRules, amount: Decimal, quantity: Decimal, cap: Parameter | None, field: str
) -> None:
    if cap and amount > (most := to_fen(cap.value * quantity)):
        text = Text(
            "The exchange allows at most {cap} for each of {quantity} {unit}: {most} yuan.",
            cap=trimmed(cap.value),
            quantity=trimmed(quantity),
            unit=rules.unit,
            most=most,
        )
        raise Refusal(text, article=cap.article, field=field)


def _cap(case: OfGoods, rules: ContractRules, kind: str) -> Parameter | None:
    """Give the cap that stood when the load-in or the load-out began."""
    if kind == Fee.Kind.SAMPLING:
        return rules.parameters.get("sampling_fee_cap")
    terms = terms_of(case.number)
    if terms and terms.fee_caps is not None:
        cap = terms.fee_caps.get(kind)
    else:
        here = Designation.objects.filter(place=case.place, product=case.product)
        cap = here.values_list(f"{kind}_cap", flat=True).first()
    article = "DCE 2013 151" if kind == Fee.Kind.SERVICE else "DCE 2013 150"
    return None if cap is None else Parameter(kind, Decimal(cap), rules.article(article))


def _doubts(fee: Fee, earlier: list[Decimal], quantity: Decimal, *, capped: bool) -> Iterator[Doubt]:
    if fee.amount <= 0:
        return
    kind = phrase(Fee.Kind(fee.kind).label)
    total = fee.amount + sum(earlier)
    if earlier.count(fee.amount) > earlier.count(-fee.amount):
        text = Text(
            "{kind}: {amount} yuan has already been recorded for these goods.", kind=kind, amount=fee.amount
        )
        yield Doubt(text, "amount")
    if not capped and total > (usual := to_fen(max(USUAL_FEE_FOR_EACH_UNIT * quantity, USUAL_FEE))):
        text = Text(
            "{kind}: this makes {total} yuan for {quantity}, and at most {usual} yuan was expected.",
            kind=kind,
            total=total,
            quantity=fee.with_unit(quantity),
            usual=usual,
        )
        yield Doubt(text, "amount")


def declare_recording(workflow: Workflow[Any], kinds: Iterable[Fee.Kind], **declared: Any) -> Transition:
    """Declare the action by which a warehouse records these kinds of fee on a load-in or a load-out."""
    kind_field = forms.ChoiceField(label=_("Kind"), choices=[(one.value, one.label) for one in kinds])
    amount_field = NumberField(
        label=_("Amount (yuan)"), help_text=_("A negative amount corrects an earlier one.")
    )

    @workflow.transition(
        "fees",
        Text("Record a fee"),
        intro=Text(
            "The owner pays this to you directly. The portal keeps the record, and checks the exchange's cap."
        ),
        done=Text("The fee is recorded."),
        permission=Permission.RUN_WAREHOUSE,
        actors="operator",
        any_hour=True,
        **declared,
    )
    def record(
        case: LoadIn | LoadOut,
        act: Act,
        *,
        kind: Annotated[str, kind_field],
        amount: Annotated[Decimal, amount_field],
        note: Annotated[str, forms.CharField(label=_("Note"), max_length=200, required=False)],
    ) -> Fee:
        return _record(case, act, kind, amount, note)

    return record


def _record(case: LoadIn | LoadOut, act: Act, kind: str, amount: Decimal, note: str) -> Fee:
    """Record a fee. The cap holds for all the fees of one kind together."""
    earlier = list(Fee.objects.filter(subject=case.number, kind=kind).values_list("amount", flat=True))
    total = amount + sum(earlier)
    if not amount or total < 0 or amount != to_fen(amount) or total >= 10**12:
        text = Text(
            "Give yuan with at most two decimals. A correction cannot take off more than was recorded."
        )
        raise Refusal(text, field="amount")
    if isinstance(case, LoadIn):
        quantity = case.weighed
    else:
        weighed = case.pickups.filter(trucks__state="recorded").values_list("trucks__weighed", flat=True)
        quantity = max(case.quantity, sum(weighed, Decimal(0)))
    cap = _cap(case, act.rules, kind)
    if amount > 0:
        require_within_cap(act.rules, total, quantity, cap, "amount")
    limit = (
        line(Text("Within the cap of {cap} for each unit.", cap=trimmed(cap.value)), cap)
        if cap
        else line(Text("The exchange has set no cap."), article=act.rules.article("DCE 2013 155"))
    )
    working = (line(Text("{value}", value=note)), limit) if note else (limit,)
    fee = unsaved(case, kind, Worked(to_fen(amount), working), act.today)
    fee.save()
    slips.query(fee, _doubts(fee, earlier, quantity or act.rules.quantity(case.lots), capped=bool(cap)))
    text = Text("Recorded: {kind}, {amount} yuan", kind=phrase(Fee.Kind(kind).label), amount=fee.amount)
    cases.note(act.by, case, "fee_recorded", text, tell=[case.member])
    return fee
