"""The to-dos for the qualification certificates that a delivery needs (LPG 17)."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q
from django.dispatch import receiver
from django.urls import reverse

from delivery.models import Delivery
from delivery.selectors.qualification import RulesOf, lacking
from portal.models import Todo, member_of
from portal.services import hours, todos
from rulebook import payments
from rulebook.text import Text, percent
from warehouses.models import Certificate
from warehouses.services.certificates import changed


def subject(delivery: Delivery, account: str) -> str:
    return f"{delivery.number} {account}"


def ask_for(deliveries: Sequence[Delivery], rules_of: RulesOf) -> None:
    missing = lacking(deliveries, rules_of)
    todos.open_all(_todo(one, code, rules_of) for one in deliveries for code in sorted(missing[one.pk]))


def _todo(delivery: Delivery, account: str, rules_of: RulesOf) -> Todo:
    rules = rules_of(delivery.contract)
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
            "The delivery ends, and costs {share} of its value.",
            share=percent(rules.value("barred_fine_share")),
        ),
        due_at=rules.moment(delivery.handover_day, "certificate_deadline"),
        amount=payments.share_of_value(rules, "barred_fine_share", delivery.price, delivery.lots).result,
        url=f"{reverse('certificates-new')}?account={account}&product={delivery.contract.product}",
    )


@receiver(changed)
def _update_todos(certificate: Certificate, moment: hours.Moment, **_: Any) -> None:
    code = certificate.account_id
    rows = Delivery.objects.filter(
        Q(buyer=code) | Q(seller=code), contract__product=certificate.product, state=Delivery.State.MATCHED
    )
    deliveries = list(rows.select_related("contract"))
    todos.close("certificate", [subject(one, code) for one in deliveries])
    ask_for(deliveries, moment.rulebook.of)
