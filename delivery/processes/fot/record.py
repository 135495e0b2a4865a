"""Which weight and report count, and who signed what. The page and the Handover Confirmation both say this."""

from collections.abc import Iterator
from decimal import Decimal

from delivery.core import signatures
from delivery.models import Default, Handover, Load
from delivery.processes.fot import figures
from portal.core import documents
from portal.models.base import phrase
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.models import Dispute, Inspection

Rows = Iterator[tuple[Text, Text]]


def first_report(row: Handover) -> Inspection | None:
    """The last report filed on the goods at the site. A later order may never have been answered."""
    reports = Inspection.objects.filter(subject=row.number, state=Inspection.State.REPORTED)
    return reports.order_by("pk").last()


def second_report(row: Handover, kind: str) -> tuple[Inspection | None, bool]:
    """The report that decided an objection, and whether it replaced the first figures."""
    decided = row.disputes().filter(kind=kind, warehouse_at_fault__isnull=False).last()
    return (decided.inspection, bool(decided.warehouse_at_fault)) if decided else (None, False)


def signed_figures(row: Handover) -> dict[str, str]:
    """The weight and the report that a signature given now is for."""
    retest, replaces = second_report(row, Dispute.Kind.QUALITY)
    report = retest if replaces else first_report(row)
    return {"weight": f"{row.weighed:.3f}", "report": report.number if report else ""}


def is_current(row: Handover, side: str) -> bool:
    return signed_figures(row).items() <= row.signatures[side].items()


def _weight(row: Handover) -> Rows:
    report, replaces = second_report(row, Dispute.Kind.WEIGHT)
    if not report:
        return
    trucks = sum((load.net or ZERO for load in row.loads.filter(state=Load.State.WEIGHED)), ZERO)
    found = {
        "number": report.number,
        "again": row.with_unit(report.measured[grading.WEIGHT]),
        "first": row.with_unit(trucks),
    }
    yield (
        Text("Weight that counts"),
        Text("{again}, by the re-weighing {number}. It replaces the {first} that the site weighed.", **found)
        if replaces
        else Text(
            "{first}, as the site weighed. The re-weighing {number} found {again}, and leaves it standing.",
            **found,
        ),
    )


def _quality(row: Handover) -> Text:
    first = first_report(row)
    retest, replaces = second_report(row, Dispute.Kind.QUALITY)
    if retest and first:
        both = {"first": first.number, "again": retest.number}
        report = (
            Text("{again}, the re-test, which replaces {first} on the indicators tested again", **both)
            if replaces
            else Text("{first}, which the re-test {again} leaves standing", **both)
        )
    elif only := retest or first:
        report = Text("{value}", value=only.number)
    else:
        return Text("Not inspected")
    if row.deliverable:
        return Text("The goods passed, by report {report}.", report=report)
    return Text("The goods failed, by report {report}.", report=report)


def _signed(row: Handover, side: str) -> Text:
    if not (signed := row.signatures.get(side)):
        if row.signatures["site"]["firm"] == row.exchange_id:
            return Text("Not signed. Exchange staff drew it up, so it needs no signature.")
        if row.state in (Handover.State.SIGNING, Handover.State.DISPUTED):
            return Text("Not signed")
        return Text("Not signed. Silence counted as a signature at the close of {day}.", day=row.sign_by)
    text = Text(
        "{user} of {firm}, {at}, for {weight}",
        **{name: signed[name] for name in ("user", "firm", "at")},
        weight=row.with_unit(Decimal(signed["weight"])),
    )
    if signed["report"]:
        text = Text("{signature} and report {number}", signature=text, number=signed["report"])
    if is_current(row, side):
        return text
    return Text("{signature}. An objection changed the figures after that.", signature=text)


def facts(row: Handover) -> Rows:
    yield from _weight(row)
    if row.signatures or not row.deliverable:
        yield Text("Quality"), _quality(row)
    if row.signatures:
        by_staff = row.signatures["site"]["firm"] == row.exchange_id
        site = Text("Drawn up in the site's place") if by_staff else Text("Signed for the site")
        yield site, _signed(row, "site")
        yield from signatures.facts(row, _signed)


def issue(row: Handover, rules: ContractRules, note: Text) -> None:
    _, reweighed = second_report(row, Dispute.Kind.WEIGHT)
    public = [
        (Text("Contract"), Text("{code} {name}", code=row.delivery.contract_id, name=row.product_name)),
        (Text("FOT site"), row.place.label),
        (Text("Actual quantity"), row.with_unit(row.handed_over)),
        (Text("Payment (yuan)"), figures.payment(row, rules).result),
    ]
    head: list[tuple[Text, object]] = [
        (Text("Delivery"), f"{row.delivery.number} · {row.number}"),
        (Text("Seller"), row.owner.label),
        (Text("Buyer"), row.buyer.label),
        *public,
    ]
    for load in row.loads.filter(state=Load.State.WEIGHED):
        weights = load.weights
        if reweighed:
            weights = Text("{weights}, replaced by the re-weighing", weights=weights)
        head.append((Text("{value}", value=load.vehicle), weights))
    if breach := figures.breach(row, rules):
        head.append((Text("Cause"), phrase(Default.Cause(breach.cause).label)))
    if row.at_fault:
        head.append((Text("Why the weight is short"), phrase(Handover.Fault(row.at_fault).label)))
    documents.file_all(
        documents.sheet(
            row.exchange_id,
            row.number,
            "handover_confirmation",
            Text("Handover Confirmation"),
            [*row.sides, row.operator],
            [*head, *facts(row)],
            figures.working(row, rules),
            [note],
            public,
        )
    )
