"""The documents that both sides get (Delivery 14 and 23)."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from delivery.models import Default, Delivery
from portal import db
from portal.core import clock
from portal.formatting import figure, money
from portal.models import Account, Contract, Document, member_of
from portal.models.base import phrase
from rulebook.contracts import ContractRules
from rulebook.payments import pays_bonded_in_full
from rulebook.products import bilingual
from rulebook.text import Text
from rulebook.working import Line, line
from warehouses.models import Place


def _issue(
    kind: str,
    title: Text,
    contract: Contract,
    notices: Sequence[tuple[str, Delivery | Default, dict[str, Any]]],
) -> None:
    """Issue one copy to each side, with the parties' details as they stand now."""
    codes = {code for _, row, _ in notices for code in (row.buyer_id, row.seller_id)}
    names = Account.objects.filter(pk__in=codes).values_list(
        "pk", "client__name", "client__name_en", "member__name", "member__name_en"
    )
    parties = {
        row[0]: {
            "code": row[0],
            "client": bilingual(*row[1:3]).to_json(),
            "member": bilingual(*row[3:]).to_json(),
        }
        for row in names
    }
    now = clock.actual()
    db.insert(
        [
            Document(
                exchange_id=contract.exchange_id,
                party_id=member_of(code),
                kind=kind,
                title=title,
                subject=subject,
                issued_at=now,
                facts={
                    **facts,
                    "contract": contract.code,
                    "side": side,
                    "buyer": parties[row.buyer_id],
                    "seller": parties[row.seller_id],
                },
            )
            for subject, row, facts in notices
            for side, code in (("seller", row.seller_id), ("buyer", row.buyer_id))
        ]
    )


def _advance_line(rules: ContractRules, advance: Decimal) -> Line:
    text = Text("The buyer's margin becomes its advance: {advance}", advance=advance)
    return line(text, rules.parameter("margin_rate"))


def _deferred_days(one: Delivery, rules: ContractRules) -> dict[str, str]:
    days = {"pay_day": one.pay_day}
    if counted_from := one.invoice_counts_from(rules):
        days["invoice_day"] = rules.days_after(counted_from, "invoice_trading_days")
    return {name: str(day) for name, day in days.items() if day}


def delivery_notices(
    contract: Contract,
    rules: ContractRules,
    deliveries: Sequence[Delivery],
    advances: Iterable[Decimal],
    counted_from: date,
    added: Mapping[int, dict[str, Any]],
) -> None:
    """Issue the Delivery Notices of one match. `added` has the processes' own facts, by a delivery's key."""
    if not deliveries:
        return
    places = Place.objects.filter(pk__in={one.place_id for one in deliveries}).values_list(
        "pk", "name", "name_en"
    )
    place_names = {code: bilingual(*names).to_json() for code, *names in places}
    first = deliveries[0]
    shared = {
        "product": rules.code.product.name.to_json(),
        "unit": rules.unit.to_json(),
        "process": first.process,
        "process_title": rules.title_of(first.process).to_json(),
        "matching_day": str(first.matching_day),
        "details_day": str(rules.days_after(counted_from, "invoice_details_trading_days")),
        "handover_day": str(first.handover_day),
        "invoice_day": str(rules.days_after(counted_from, "invoice_trading_days")),
        "close": f"{rules.value('market_close'):%H:%M}",
        "pay_by": f"{rules.payment_time(first.handover_day):%H:%M}",
        "retains_bonded": not pays_bonded_in_full(rules.parameters),
    }
    notices = [
        (
            one.number,
            one,
            {
                **shared,
                "place": one.place_id,
                "place_name": place_names.get(one.place_id or ""),
                "bonded": one.bonded,
                "fot": one.fot,
                **added.get(one.pk, {}),
                **_deferred_days(one, rules),
                "lots": figure(one.lots),
                "quantity": figure(rules.quantity(one.lots)),
                "price": figure(one.price),
                "premium": figure(one.premium),
                "payment": money(one.payment),
                "balance": money(max(one.payment - advance, Decimal(0))),
                "working": [step.to_json() for step in (*one.working, _advance_line(rules, advance))],
            },
        )
        for one, advance in zip(deliveries, advances, strict=True)
    ]
    _issue("delivery_notice", Text("Delivery Notice"), contract, notices)


def default_notices(contract: Contract, defaults: Sequence[Default], sequels: Mapping[int, Text]) -> None:
    """Issue the Default Notices. `sequels` says, by a default's key, what follows if not simply the end."""
    notices = [
        (
            one.subject,
            one,
            {
                "day": str(one.day),
                "cause": one.cause,
                "cause_title": phrase(Default.Cause(one.cause).label).to_json(),
                "sequel": sequels[one.pk].to_json() if one.pk in sequels else None,
                "summary": one.summary.to_json(),
                "working": [step.to_json() for step in one.working],
            },
        )
        for one in defaults
    ]
    _issue("default_notice", Text("Default Notice"), contract, notices)
