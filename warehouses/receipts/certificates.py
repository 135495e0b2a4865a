"""Qualification certificates (LPG 17)."""

from collections.abc import Iterator
from datetime import date

from django.core.files import File
from django.db import transaction
from django.dispatch import Signal

from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import Account, User, member_of
from portal.web.fields import Reason
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.models import Certificate

# Sent with `certificate` and `moment` when one is filed or rejected.
changed = Signal()
# A longer validity is queried. This is the portal's choice, and no rule.
LONGEST_VALIDITY_YEARS = 30
CERTIFICATES = Workflow(Certificate, permission=Permission.REVIEW)


def is_asked_for(rules: ContractRules) -> bool:
    """Tell whether the product needs a certificate. For eggs it lets a seller deliver free on truck (Egg 17)."""
    return rules.has_rule("certificate_required") or rules.has_rule("fot_qualification")


@transaction.atomic
def file_certificate(
    *, by: User, account: Account, product: str, serial: str, valid_until: date, file: "File[bytes]"
) -> Certificate:
    """File a certificate, which serves every delivery, transfer and pick-up for as long as it is valid."""
    require(by, Permission.DECLARE, account.member_id)
    goods = product_named(product)
    moment = hours.begin_by_day(goods.exchange)
    rules = moment.rulebook.of_goods(product)
    if not is_asked_for(rules):
        raise Refusal(
            Text("{product} needs no qualification certificate.", product=goods.name), field="product"
        )
    if valid_until < moment.today:
        raise Refusal(
            Text("This certificate has expired."), article=rules.article("LPG 17"), field="valid_until"
        )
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
    changed.send(Certificate, certificate=certificate, moment=moment)
    text = Text("Filed certificate {serial} for {account}", serial=serial, account=account.pk)
    cases.note(by, certificate, "certificate_filed", text)
    slips.query(certificate, _doubts(certificate, moment.today))
    return certificate


def _doubts(certificate: Certificate, today: date) -> Iterator[slips.Doubt]:
    if certificate.valid_until.year - today.year > LONGEST_VALIDITY_YEARS:
        text = Text(
            "The certificate is valid until {day}, but one seldom runs for over {years} years.",
            day=certificate.valid_until,
            years=LONGEST_VALIDITY_YEARS,
        )
        yield slips.Doubt(text, "valid_until")
    account = certificate.account
    twins = Certificate.objects.filter(
        serial__iexact=certificate.serial, state=Certificate.State.FILED, account__member=account.member_id
    )
    if twin := twins.exclude(account=account).first():
        text = Text(
            "Certificate {serial} is already on file for another client, {account}.",
            serial=twin.serial,
            account=twin.account_id,
        )
        yield slips.Doubt(text, "serial")


@CERTIFICATES.transition(
    "reject",
    Text("Reject"),
    done=Text("The certificate is rejected, and the member has been told."),
    actors="exchange_id",
    states=[Certificate.State.FILED],
)
def reject(certificate: Certificate, act: Act, *, reason: Reason) -> None:
    certificate.reason = reason
    text = Text(
        "Certificate {serial} of {account} was rejected: {reason}",
        serial=certificate.serial,
        account=certificate.account_id,
        reason=reason,
    )
    cases.move(
        act.by, certificate, Certificate.State.REJECTED, text, tell=[member_of(certificate.account_id)]
    )
    changed.send(Certificate, certificate=certificate, moment=act.moment)
