"""The qualification certificates that a delivery needs, and their to-dos (LPG 17)."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from django.db.models import Q
from django.dispatch import receiver
from django.urls import reverse

from delivery.models import Delivery
from portal.core import clock, hours, todos
from portal.models import Contract, Todo, member_of
from rulebook import payments
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent
from warehouses.models import Certificate
from warehouses.receipts.certificates import changed


def subject(delivery: Delivery, account: str) -> str:
    return f"{delivery.number} {account}"


def _deadline(delivery: Delivery, rules: ContractRules) -> datetime:
    return rules.moment(delivery.handover_day, "certificate_deadline")


def lacking(
    deliveries: Sequence[Delivery], rules_of: Callable[[Contract], ContractRules]
) -> dict[int, set[str]]:
    """Give each delivery's sides that have no certificate filed in time and valid on the handover day."""
    asked = [
        one for one in deliveries if one.place_id and rules_of(one.contract).value("certificate_required")
    ]
    codes = {code for one in asked for code in (one.buyer_id, one.seller_id)}
    filed = defaultdict(list)
    for certificate in Certificate.objects.filter(account__in=codes, state=Certificate.State.FILED):
        filed[certificate.account_id, certificate.product].append(certificate)
    missing: dict[int, set[str]] = defaultdict(set)
    for one in asked:
        deadline = _deadline(one, rules_of(one.contract))
        for code in (one.buyer_id, one.seller_id):
            if not any(
                c.filed_at < deadline and c.valid_until >= one.handover_day
                for c in filed[code, one.contract.product]
            ):
                missing[one.pk].add(code)
    return missing


def ask_for(deliveries: Sequence[Delivery], rules: ContractRules) -> None:
    if missing := lacking(deliveries, lambda _: rules):
        now = clock.now()
        in_time = (one for one in deliveries if now < _deadline(one, rules))
        todos.open_all(_todo(one, code, rules) for one in in_time for code in sorted(missing[one.pk]))


def _todo(delivery: Delivery, account: str, rules: ContractRules) -> Todo:
    amount = payments.share_of_value(rules, "barred_fine_share", delivery.price, delivery.lots).result
    return Todo(
        exchange_id=delivery.contract.exchange_id,
        party_id=member_of(account),
        kind="certificate",
        subject=subject(delivery, account),
        title=Text(
            "File the qualification certificate of {account} for {delivery}",
            account=account,
            delivery=delivery.number,
        ),
        consequence=Text(
            "The delivery ends in default, and your client pays {share} of its value, which is {amount} yuan.",
            share=percent(rules.value("barred_fine_share")),
            amount=amount,
        ),
        due_at=_deadline(delivery, rules),
        amount=amount,
        url=f"{reverse('certificates-new')}?account={account}&product={delivery.contract.product}",
    )


@receiver(changed)
def _update_todos(certificate: Certificate, moment: hours.Moment, **_: Any) -> None:
    code = certificate.account_id
    rows = Delivery.objects.filter(
        Q(buyer=code) | Q(seller=code), contract__product=certificate.product, state=Delivery.State.MATCHED
    )
    for one in rows.select_related("contract"):
        rules = moment.rulebook.agreed(one)
        # A certificate that comes too late does not meet the to-do.
        if rules.value("certificate_required") and moment.now < _deadline(one, rules):
            todos.close("certificate", [subject(one, code)])
            ask_for([one], rules)
