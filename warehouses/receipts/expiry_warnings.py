"""The warning that receipts are about to run out."""

from collections import Counter
from datetime import date, datetime, timedelta

from django.db.models import Q, QuerySet, Sum
from django.urls import reverse

from portal.core import clock, todos
from portal.core.rules import Rulebook
from portal.models import Todo, member_of
from rulebook import storage
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.models import Hold, Receipt, Transfer


def expiring(exchange: str, through: date) -> QuerySet[Receipt]:
    return Receipt.objects.filter(
        registration__place__exchange=exchange, registration__expires_on__lte=through, deregistered=False
    )


def _deadline(rules: ContractRules, expires_on: date, member: str, subject: str) -> datetime:
    """Give the deadline that the rule names, or the expiry for a member that is first warned after it."""
    named = rules.moment(storage.deregistration_deadline(rules, expires_on))
    warned = Todo.objects.filter(
        subject=subject, kind="expiry", party=member, due_at=named, state=Todo.State.OPEN
    )
    return named if named > clock.now() or warned.exists() else rules.moment(expires_on)


def warn(exchange: str, rulebook: Rulebook, day: date) -> None:
    lots: Counter[tuple[str, str, date]] = Counter()
    # An owner need not act on the lots that are frozen for a delivery or a sale.
    idle = Q(held_for__regex=f"^(({Hold.prefix}|{Transfer.prefix})[0-9]+)?$")
    rows = expiring(exchange, day + timedelta(days=366)).filter(idle)
    stocks = rows.values_list("owner", "registration__product", "registration__expires_on")
    for owner, product, expires_on, total in stocks.annotate(total=Sum("lots")):
        lots[member_of(owner), product, expires_on] += total
    warnings = [
        Todo(
            exchange_id=exchange,
            party_id=member,
            kind="expiry",
            subject=(subject := f"{exchange} {product} {expires_on}"),
            title=Text(
                "Deliver or deregister {lots} lots of {product} before they expire",
                lots=total,
                product=rules.code.product.name,
            ),
            consequence=Text(
                "If you do neither, the exchange deregisters them at the close of {day}. They can then no longer "
                "be delivered, and the time to pick the goods up starts.",
                day=expires_on,
            ),
            due_at=_deadline(rules, expires_on, member, subject),
            url=f"{reverse('receipts')}?q={product}",
        )
        for (member, product, expires_on), total in lots.items()
        if (rules := rulebook.of_goods(product)).period_end(day, "expiry_warning_period") >= expires_on
        and rules.moment(expires_on) > clock.now()
    ]
    todos.replace("expiry", f"{exchange} ", warnings)
