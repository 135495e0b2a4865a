"""Receipts that run out: the warning, and the deregistration of those that still stand (Iron Ore 38, LPG 28)."""

from collections import Counter, defaultdict
from datetime import date, timedelta

from django.db.models import QuerySet, Sum
from django.urls import reverse

from portal.models import Todo, member_of
from portal.selectors.rules import Rulebook
from portal.services import cases, todos
from rulebook import storage
from rulebook.text import Text
from warehouses.models import Hold, LoadOut, Receipt, Transfer
from warehouses.services import load_outs, receipts


def _expiring(exchange: str, through: date) -> QuerySet[Receipt]:
    return Receipt.objects.filter(
        registration__place__exchange=exchange, registration__expires_on__lte=through, deregistered=False
    )


def expire(exchange: str, rulebook: Rulebook, day: date) -> int:
    """An expired receipt is no margin. One frozen for anything else is deregistered once it is free."""
    expired = _expiring(exchange, day)
    held_for = set(expired.exclude(held_for="").values_list("held_for", flat=True))
    if ended := list(Hold.objects.all_numbered(held_for).filter(kind=Hold.Kind.MARGIN)):
        receipts.release(hold.number for hold in ended)
        text = Text("Some of these receipts expired, so the hold no longer counts as margin.")
        cases.end_all(ended, Hold.State.RELEASED, text, "member", "exchange_id")
    if offered := list(Transfer.objects.all_numbered(held_for).filter(state=Transfer.State.PROPOSED)):
        receipts.release(one.number for one in offered)
        text = Text("Some of these receipts expired, so the transfer lapsed.")
        cases.end_all(offered, Transfer.State.LAPSED, text, "member", "buyer_member")
    batches = defaultdict(list)
    for receipt in expired.filter(held_for="").select_related("registration__place").order_by("pk"):
        goods = receipt.registration
        batches[goods.product, goods.place, goods.bonded, receipt.owner_id].append(receipt)
    due = defaultdict(list)
    for (product, place, bonded, owner), held in batches.items():
        lots = sum(one.lots for one in held)
        due[product].append(
            LoadOut(
                exchange_id=exchange, product=product, place=place, bonded=bonded, owner_id=owner, lots=lots
            )
        )
    for product, rows in due.items():
        load_outs.open_all(None, rulebook.of_goods(product), rows, day, expired_by=day)
    return len(batches)


def warn(exchange: str, rulebook: Rulebook, day: date) -> None:
    rows = _expiring(exchange, day + timedelta(days=366))
    lots: Counter[tuple[str, str, date]] = Counter()
    for owner, product, expires_on, total in rows.values_list(
        "owner", "registration__product", "registration__expires_on"
    ).annotate(total=Sum("lots")):
        lots[member_of(owner), product, expires_on] += total
    warnings = [
        Todo(
            exchange_id=exchange,
            party_id=member,
            kind="expiry",
            subject=f"{exchange} {product} {expires_on}",
            title=Text(
                "Deliver or deregister {lots} lots of {product} before they expire",
                lots=total,
                product=rules.code.product.name,
            ),
            consequence=Text(
                "The exchange deregisters them at the close of {day}, and the time to pick them up starts.",
                day=expires_on,
            ),
            due_at=rules.moment(storage.deregistration_deadline(rules, expires_on)),
            url=f"{reverse('receipts')}?q={product}",
        )
        for (member, product, expires_on), total in lots.items()
        if (rules := rulebook.of_goods(product)).period_end(day, "expiry_warning_period") >= expires_on
    ]
    todos.replace("expiry", f"{exchange} ", warnings)
