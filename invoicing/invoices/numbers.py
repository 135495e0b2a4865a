"""Checking an invoice's number against its other uses.

One invoice has one seller and one buyer, but it may cover several of their deliveries. Only the 20 digits of a
fully digital invoice are unique by themselves. A shorter number belongs to a book, whose code the portal never sees.
"""

import re

from django.db.models import Q

from invoicing.models import Billing, Invoice
from portal import db
from portal.core.slips import Doubt
from rulebook.errors import Refusal
from rulebook.text import Text


def _sides(billing: Billing) -> tuple[str, str]:
    """Say who makes out the invoice, and to whom. A client is the same at every member."""
    return (
        billing.exchange_id if billing.leg == Billing.Leg.FROM_EXCHANGE else billing.seller.client_id,
        billing.exchange_id if billing.leg == Billing.Leg.TO_EXCHANGE else billing.buyer.client_id,
    )


def _other_uses(invoice: Invoice) -> list[Invoice]:
    """Find the standing invoices with this number, by the same firm or for the same seller."""
    billing = invoice.billing
    by_exchange = Q(billing__leg=Billing.Leg.FROM_EXCHANGE)
    if billing.leg == Billing.Leg.FROM_EXCHANGE:
        own = by_exchange & Q(billing__exchange=billing.exchange_id)
    else:
        own = ~by_exchange & (
            Q(billing__seller__member=billing.seller_member)
            | Q(billing__seller__client=billing.seller.client_id)
        )
    rows = Invoice.objects.filter(own, serial__iexact=invoice.serial).exclude(state=Invoice.State.REJECTED)
    return list(rows.select_related("billing__seller", "billing__buyer"))


def _for_others(invoice: Invoice, other: Invoice) -> Doubt:
    """Refuse or query a number that others have used. It names nobody, because this invoice's buyer reads it."""
    figures = {"serial": invoice.serial, "day": other.passed_on}
    if _sides(other.billing)[1] != _sides(invoice.billing)[1]:
        text = Text(
            "Invoice {serial} was already passed on {day} for another buyer. An invoice has one buyer.",
            **figures,
        )
    else:
        text = Text(
            "Invoice {serial} was already passed on {day} for another seller. An invoice has one seller.",
            **figures,
        )
    if re.fullmatch("[0-9]{20}", invoice.serial):
        raise Refusal(text, field="serial")
    return Doubt(text, "serial")


def _on_amount(invoice: Invoice, shares: list[Invoice]) -> list[Doubt]:
    stated = next((one.total for one in reversed(shares) if one.total), None)
    total = invoice.total or stated
    used = sum(one.amount for one in shares)
    figures = {"serial": invoice.serial, "sum": used + invoice.amount}
    if total and used + invoice.amount > total:
        text = Text(
            "Invoice {serial} is for {total} yuan in all, so it cannot cover {sum}.", total=total, **figures
        )
        raise Refusal(text, field="amount")
    if stated and total != stated:
        text = Text(
            "The total of invoice {serial} was given as {stated} yuan before, and is now given as {total}.",
            serial=invoice.serial,
            stated=stated,
            total=total,
        )
        return [Doubt(text, "total")]
    if shares and not total:
        text = Text(
            "Invoice {serial} was already passed for {used} yuan of other deliveries. It can cover this one "
            "too only if its total is at least {sum} yuan.",
            used=used,
            **figures,
        )
        return [Doubt(text, "serial")]
    return []


def check(invoice: Invoice) -> list[Doubt]:
    """Refuse an impossible use of an unsaved invoice's number, and give the doubts about an unlikely one."""
    if any(one.serial.upper() == invoice.serial.upper() for one in invoice.billing.standing_invoices):
        text = Text("Invoice {serial} has already been passed for this delivery.", serial=invoice.serial)
        raise Refusal(text, field="serial")
    db.lock(f"invoice {invoice.serial.upper()}")
    uses = _other_uses(invoice)
    sides = _sides(invoice.billing)
    strangers = [one for one in uses if _sides(one.billing) != sides]
    doubts = [_for_others(invoice, strangers[0])] if strangers else []
    return doubts + _on_amount(invoice, [one for one in uses if one not in strangers])
