"""The money and the notices of a default (Delivery 41, old Delivery 23, DCE 2013 article 4)."""

from collections.abc import Callable
from datetime import date

from django.urls import reverse

from delivery.core import notices
from delivery.core.cash import buyers_purse, sellers_purse
from delivery.models import Default, Delivery
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal import db
from portal.core import audit, todos
from portal.models import Contract, member_of
from rulebook.charges import Breach
from rulebook.text import Text
from rulebook.working import Worked


def from_breach(
    breach: Breach, contract: Contract, day: date, buyer: str, seller: str, delivery: Delivery | None = None
) -> Default:
    return Default(
        contract=contract,
        delivery=delivery,
        day=day,
        buyer_id=buyer,
        seller_id=seller,
        cause=breach.cause,
        buyer_at_fault=breach.buyer_at_fault,
        seller_at_fault=breach.seller_at_fault,
        lots=breach.lots,
        amount=breach.charge.result,
        working=breach.charge.working,
    )


def enforce(
    contract: Contract,
    defaults: list[Default],
    journal: Journal,
    sequel: Callable[[Default], Text | None] = lambda _: None,
) -> None:
    """Store the defaults, charge them, and tell both sides, with any `sequel` in place of the plain end."""
    if not defaults:
        return
    db.insert(defaults)
    for default in defaults:
        _charge(default, journal)
        if default.delivery:
            default.delivery.defaulted_lots += default.lots
    db.update_rows(list({one.delivery for one in defaults if one.delivery}), "defaulted_lots")
    notices.default_notices(contract, defaults, {one.pk: text for one in defaults if (text := sequel(one))})
    audit.record_all(None, "defaulted", [(default.subject, default.summary) for default in defaults])
    todos.open_all(
        todos.notice(
            contract.exchange_id,
            party,
            "default",
            default.number,
            Text(
                "{subject} ({contract}): {summary}",
                subject=default.subject,
                contract=contract.code,
                summary=default.summary,
            ),
            default.delivery.get_absolute_url()
            if default.delivery
            else f"{reverse('defaults')}?q={default.number}",
        )
        for default in defaults
        for party in (member_of(default.buyer_id), member_of(default.seller_id), contract.exchange_id)
    )


def _charge(default: Default, journal: Journal) -> None:
    delivery = default.delivery
    amount = Worked(default.amount, default.working)
    buyer = buyers_purse(delivery) if delivery else Purse.of(default.buyer_id)
    seller = sellers_purse(delivery) if delivery else Purse.of(default.seller_id)
    if default.buyer_at_fault and default.seller_at_fault:
        for payer in (buyer, seller):
            journal.charge(Kind.FINE, payer, journal.exchanges(Pot.FINES), amount, default.subject)
    else:
        payer, other = (buyer, seller) if default.buyer_at_fault else (seller, buyer)
        journal.charge(Kind.DAMAGES, payer, other.owners_funds, amount, default.subject)
