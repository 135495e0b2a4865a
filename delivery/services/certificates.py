"""Qualification certificates (LPG 17)."""

from collections.abc import Sequence
from datetime import date

from django.core.files import File
from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from delivery.models import Certificate, Delivery
from delivery.selectors.qualification import RulesOf, lacking
from portal.models import Account, Todo, User, member_of
from portal.permissions import Permission, require
from portal.services import audit, hours, todos
from rulebook import payments
from rulebook.errors import Refusal
from rulebook.products import product_named
from rulebook.text import Text, percent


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
        url=f"{reverse('certificate-file')}?account={account}&product={delivery.contract.product}",
    )


def _update_todos(certificate: Certificate, moment: hours.Moment) -> None:
    code = certificate.account_id
    rows = Delivery.objects.filter(
        Q(buyer=code) | Q(seller=code), contract__product=certificate.product, state=Delivery.State.MATCHED
    )
    deliveries = list(rows.select_related("contract"))
    todos.close("certificate", [subject(one, code) for one in deliveries])
    ask_for(deliveries, moment.rulebook.of)


@transaction.atomic
def file_certificate(
    *, by: User, account: Account, product: str, serial: str, valid_until: date, file: "File[bytes]"
) -> Certificate:
    """One certificate serves every delivery whose deadline it meets and whose handover day it covers."""
    require(by, Permission.DECLARE, account.member_id)
    goods = product_named(product)
    moment = hours.enter_by_day(goods.exchange)
    if not moment.rulebook.of_product(goods).value("certificate_required"):
        raise Refusal(
            Text("{product} needs no qualification certificate.", product=goods.name), field="product"
        )
    if valid_until < moment.today:
        raise Refusal(Text("This certificate has expired."), article="LPG 17", field="valid_until")
    certificate = Certificate(
        exchange_id=goods.exchange,
        account=account,
        product=goods.code,
        serial=serial,
        valid_until=valid_until,
        filed_at=moment.now,
    )
    certificate.attach(file)
    certificate.save()
    _update_todos(certificate, moment)
    audit.record(
        by,
        "certificate_filed",
        certificate.number,
        Text("Filed certificate {serial} for {account}", serial=serial, account=account.pk),
    )
    return certificate


@transaction.atomic
def reject_certificate(*, by: User, certificate: Certificate, reason: str) -> Certificate:
    require(by, Permission.REVIEW, certificate.exchange_id)
    moment = hours.enter_by_day(certificate.exchange_id)
    if not Certificate.objects.filter(pk=certificate.pk, state=Certificate.State.FILED).update(
        state=Certificate.State.REJECTED, reason=reason
    ):
        raise Refusal(Text("{number} has already been decided.", number=certificate.number))
    certificate.refresh_from_db()
    _update_todos(certificate, moment)
    text = Text(
        "Certificate {serial} of {account} was rejected: {reason}",
        serial=certificate.serial,
        account=certificate.account_id,
        reason=reason,
    )
    todos.open_all(
        [
            todos.notice(
                certificate.exchange_id,
                member_of(certificate.account_id),
                "rejected",
                certificate.number,
                text,
                certificate.get_absolute_url(),
            )
        ]
    )
    audit.record(by, "certificate_rejected", certificate.number, text)
    return certificate
