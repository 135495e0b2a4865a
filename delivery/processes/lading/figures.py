"""What a bill-of-lading delivery comes to, and the deadlines that follow from its record."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from delivery.core.cash import buyers_purse, sellers_purse
from delivery.models import Lading
from invoicing.ledger.journal import Purse, holdings
from portal.core import clock
from portal.core.rules import Rulebook
from rulebook import lading, payments, weights
from rulebook.calendar import BEIJING
from rulebook.contracts import LADING, ContractRules
from rulebook.prices import Premiums
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked
from warehouses.models import Dispute


def rules_of(row: Lading, rulebook: Rulebook | None = None) -> ContractRules:
    """The rules with the figures that stood at the match."""
    return (rulebook or Rulebook(clock.today())).agreed(row.delivery).within(LADING)


def last_day(row: Lading, rules: ContractRules) -> date:
    return max(row.postponed_to or date.min, rules.timetable.last_trading_day)


def final_deadline(row: Lading, rules: ContractRules) -> datetime:
    return rules.moment(last_day(row, rules), "lading_notification_deadline")


def notice_deadline(row: Lading, rules: ContractRules) -> datetime:
    """The last moment for notice of goods that are to arrive by the last day."""
    return rules.moment(lading.notice_day(rules, last_day(row, rules)))


def confirmation_deadline(row: Lading, rules: ContractRules) -> datetime:
    assert row.notified_on
    return rules.moment(row.notified_on, "lading_confirmation_deadline")


def parties(row: Lading, rules: ContractRules) -> list[tuple[Text, object]]:
    """List the facts with which each document of a bill of lading opens."""
    return [
        (Text("Delivery"), f"{row.delivery.number} · {row.number}"),
        (Text("Product"), Text("{code} {name}", code=rules.code, name=row.product_name)),
        (Text("Seller"), row.owner.label),
        (Text("Buyer"), row.buyer.label),
        (Text("Port"), row.place.label),
    ]


def dry_weight(row: Lading) -> Worked | None:
    if row.letter_tonnes is not None:
        return Worked(row.letter_tonnes, ())
    if row.wet_tonnes is None or row.moisture is None:
        return None
    return weights.dry_weight(row.wet_tonnes, row.moisture)


def priced(row: Lading, rules: ContractRules) -> lading.Priced | None:
    """Price the goods, once their weight and quality are known. The delivery must still have the match's price."""
    if not (dry := dry_weight(row)):
        return None
    quality = row.quality_premium if row.letter_premium is None else row.letter_premium
    result = lading.priced(
        rules,
        row.lots,
        dry.result,
        price=row.delivery.price,
        place_premium=row.delivery.premium,
        premiums=Premiums(Decimal(quality), Decimal(row.brand_premium)),
        deduction_percent=ZERO if row.by_letter else row.deduction_percent,
        bonded=row.bonded,
    )
    return result._replace(payment=Worked(result.payment.result, dry.working + result.payment.working))


def _reinspection(row: Lading) -> Dispute | None:
    return Dispute.objects.filter(first_report=row.report, state=Dispute.State.CLOSED).first()


def quality(row: Lading) -> Text:
    """The report that counts, and the premium that it gives."""
    assert row.report
    terms = {"number": row.report.number, "premium": trimmed(Decimal(row.quality_premium))}
    if (again := _reinspection(row)) and again.inspection:
        return Text(
            "Re-inspection report {again}, which replaces {number} for what it tested, premium {premium}",
            again=again.inspection.number,
            **terms,
        )
    return Text("Report {number}, premium {premium}", **terms)


def reports(row: Lading) -> list[str]:
    """The numbers of the reports on the present goods."""
    again = _reinspection(row) if row.report else None
    return [one.number for one in (row.report, again.inspection if again else None) if one]


def grading(row: Lading) -> tuple[Line, ...]:
    """The findings that stand: a re-inspection's, or else the report's."""
    if not (row.report and row.report.working):
        return ()
    again = _reinspection(row)
    return tuple(again.working if again else row.report.working)


def missing_papers(row: Lading, rules: ContractRules) -> list[str]:
    if not rules.has_rule("lading_documents"):
        return []
    sent = set(row.papers.filter(cargo=row.cargo).values_list("kind", flat=True))
    return [kind for kind in rules.value("lading_documents")[row.way] if kind not in sent]


def top_ups(row: Lading, rules: ContractRules) -> Iterator[tuple[Purse, Worked]]:
    """What each side's purse lacks of its 20% (old Delivery 14)."""
    due = payments.share_of_value(rules, "lading_security_share", row.delivery.price, row.lots)
    held = holdings([row.delivery.number])
    for purse in (buyers_purse(row.delivery), sellers_purse(row.delivery)):
        if held[purse] < due.result:
            already = Line(Text("Already held: {amount}", amount=held[purse]))
            yield purse, Worked(due.result - held[purse], (*due.working, already))


def weight_deadline(row: Lading, rules: ContractRules) -> datetime:
    return rules.day_end(row.weighed_on or date.min)


def quality_deadline(row: Lading, rules: ContractRules) -> datetime:
    assert row.report and row.report.reported_on
    return rules.moment(rules.calendar.add_trading_days(row.graded_on or row.report.reported_on, 1))


def after_sampling(row: Lading, rules: ContractRules, period: str) -> datetime:
    assert row.unloading_at
    days = row.unloading_at.astimezone(BEIJING).date(), row.sampled_on or clock.today(), last_day(row, rules)
    return lading.after_sampling(rules, period, *days)
