"""Which weight and report count, and who signed what. The page and the Handover Confirmation both say this."""

from collections.abc import Iterator
from decimal import Decimal

from delivery.core import signatures
from delivery.models import Default, Handover, Load
from delivery.processes.fot import handovers
from portal.core import documents
from portal.models.base import phrase
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.models import Dispute, Inspection

Rows = Iterator[tuple[Text, Text]]


def first_report(handover: Handover) -> Inspection | None:
    """The last one filed on the goods at the site. A later order may never have been answered."""
    reports = Inspection.objects.filter(subject=handover.number, state=Inspection.State.REPORTED)
    return reports.order_by("pk").last()


def second_report(handover: Handover, kind: str) -> tuple[Inspection | None, bool]:
    """The report that decided an objection, and whether it replaced the first figures."""
    decided = handover.disputes().filter(kind=kind, warehouse_at_fault__isnull=False).last()
    return (decided.inspection, bool(decided.warehouse_at_fault)) if decided else (None, False)


def figures(handover: Handover) -> dict[str, str]:
    """What a signature given now is for."""
    retest, replaces = second_report(handover, Dispute.Kind.QUALITY)
    report = retest if replaces else first_report(handover)
    return {"weight": f"{handover.weighed:.3f}", "report": report.number if report else ""}


def is_current(handover: Handover, side: str) -> bool:
    return figures(handover).items() <= handover.signatures[side].items()


def _weight(handover: Handover) -> Rows:
    report, replaces = second_report(handover, Dispute.Kind.WEIGHT)
    if not report:
        return
    trucks = sum((load.net or 0 for load in handover.loads.filter(state=Load.State.WEIGHED)), Decimal(0))
    found = {
        "number": report.number,
        "again": handover.with_unit(report.measured[grading.WEIGHT]),
        "first": handover.with_unit(Decimal(trucks)),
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


def _quality(handover: Handover) -> Text:
    first, (retest, replaces) = first_report(handover), second_report(handover, Dispute.Kind.QUALITY)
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
    if handover.deliverable:
        return Text("The goods passed, by report {report}.", report=report)
    return Text("The goods failed, by report {report}.", report=report)


def _signed(handover: Handover, side: str) -> Text:
    if not (signed := handover.signatures.get(side)):
        if handover.signatures["site"]["firm"] == handover.exchange_id:
            return Text("Not signed. Exchange staff drew it up, so it needs no signature.")
        if handover.state in (Handover.State.SIGNING, Handover.State.DISPUTED):
            return Text("Not signed")
        return Text("Not signed. Silence counted as a signature at the close of {day}.", day=handover.sign_by)
    text = Text(
        "{user} of {firm}, {at}, for {weight}",
        **{name: signed[name] for name in ("user", "firm", "at")},
        weight=handover.with_unit(Decimal(signed["weight"])),
    )
    if signed["report"]:
        text = Text("{signature} and report {number}", signature=text, number=signed["report"])
    if is_current(handover, side):
        return text
    return Text("{signature}. An objection changed the figures after that.", signature=text)


def rows(handover: Handover) -> Rows:
    yield from _weight(handover)
    if handover.signatures or not handover.deliverable:
        yield Text("Quality"), _quality(handover)
    if handover.signatures:
        by_staff = handover.signatures["site"]["firm"] == handover.exchange_id
        site = Text("Drawn up in the site's place") if by_staff else Text("Signed for the site")
        yield site, _signed(handover, "site")
        yield from signatures.facts(handover, _signed)


def issue(handover: Handover, rules: ContractRules, note: Text) -> None:
    payment, breach = handovers.payment(handover, rules), handovers.breach(handover, rules)
    delivery, (_, reweighed) = handover.delivery, second_report(handover, Dispute.Kind.WEIGHT)
    public = [
        (Text("Contract"), Text("{code} {name}", code=delivery.contract_id, name=handover.product_name)),
        (Text("FOT site"), handover.place.label),
        (Text("Actual quantity"), handover.with_unit(handover.handed_over)),
        (Text("Payment (yuan)"), payment.result),
    ]
    facts: list[tuple[Text, object]] = [
        (Text("Delivery"), f"{delivery.number} · {handover.number}"),
        (Text("Seller"), handover.owner.label),
        (Text("Buyer"), handover.buyer.label),
        *public,
    ]
    for load in handover.loads.filter(state=Load.State.WEIGHED):
        weights = load.weights
        if reweighed:
            weights = Text("{weights}, replaced by the re-weighing", weights=weights)
        facts.append((Text("{value}", value=load.vehicle), weights))
    if breach:
        facts.append((Text("Cause"), phrase(Default.Cause(breach.cause).label)))
    if handover.at_fault:
        facts.append((Text("Why the weight is short"), phrase(Handover.Fault(handover.at_fault).label)))
    documents.file_all(
        documents.sheet(
            handover.exchange_id,
            handover.number,
            "handover_confirmation",
            Text("Handover Confirmation"),
            [*handover.sides, handover.operator],
            [*facts, *rows(handover)],
            handovers.working(handover, rules),
            [note],
            public,
        )
    )
