"""Whether an agency can still amend the report that decided a dispute, and taking back what it had charged."""

from collections.abc import Callable
from datetime import date
from string import digits

from portal.core import hours
from portal.models import AuditEvent
from rulebook.text import Text
from rulebook.working import Worked
from warehouses.goods import fees
from warehouses.inspection import inspections
from warehouses.models import Dispute, Fee, Inspection, LoadOut, Pickup

# By the prefix of the disputed case's number: whether nobody has yet relied on this report.
AMENDABLE: dict[str, Callable[[Inspection], bool]] = {}
_FINDINGS = ("recounted", "reinspected")
# The events of a load-out that build on the findings before them.
_RELIANCE = (
    *("weighed", "fee_recorded", "dispute_filed"),
    *(f"pickup_{state}" for state in (Pickup.State.LOADING, Pickup.State.CONFIRMED)),
    *(f"loadout_{state}" for state in LoadOut.State),
)


def _is_amendable(report: Inspection) -> bool:
    check = AMENDABLE.get(Dispute.objects.numbered(report.subject).get().subject.rstrip(digits))
    return bool(check and check(report))


def _nothing_has_followed(report: Inspection) -> bool:
    """Tell whether nothing has been done on the load-out's finding, and any remedy is still awaited.

    A finding on eggs is final, because it at once frees the seller's payment or calls for other eggs.
    """
    dispute = Dispute.objects.numbered(report.subject).get()
    rules = hours.current(dispute.exchange_id).rulebook.of_goods(dispute.product)
    is_remedied = dispute.remedy_by and dispute.state != Dispute.State.REMEDY
    if is_remedied or rules.has_rule("objections_end_at_close"):
        return False
    last = AuditEvent.objects.filter(subject=dispute.subject, action__in=_FINDINGS + _RELIANCE).latest("pk")
    return last.action in _FINDINGS and last.text.values["number"] == dispute.number


inspections.AMENDABLE[Dispute.prefix] = _is_amendable
AMENDABLE[LoadOut.prefix] = _nothing_has_followed


def take_back_fees(dispute: Dispute, load_out: LoadOut, today: date) -> None:
    """Record the opposite of each fee that the earlier finding made. Such a fee's working names the dispute."""
    standing: dict[str, Fee] = {}
    for fee in Fee.objects.filter(subject=load_out.number).order_by("pk"):
        is_by_finding = any(one.text.values.get("number") == dispute.number for one in fee.working)
        # A fee of one kind and its opposite come in turn.
        if is_by_finding and not standing.pop(fee.kind, None):
            standing[fee.kind] = fee
    text = Text(
        "The report in {number} was amended, so its earlier figure is taken back.", number=dispute.number
    )
    for fee in standing.values():
        fees.unsaved(load_out, fee.kind, Worked.of(-fee.amount, text), today).save()
