"""Ordering an inspection, and filing and amending its report."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from string import digits
from typing import Annotated, Any, NamedTuple, TypeVar

from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import gettext_lazy as _

from portal import db
from portal.core import audit, cases, clock, documents, hours, slips, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act, Workflow
from portal.models import Party, Todo, User
from portal.models.base import phrase
from portal.web.fields import AmountField
from rulebook import grading, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.indicators import listed
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line
from warehouses.goods import fees
from warehouses.goods.standards import standard_for
from warehouses.goods.terms import keep_terms, rules_of
from warehouses.inspection import doubts
from warehouses.models import Dispute, Inspection, OfGoods

State = Inspection.State
Purpose = Inspection.Purpose


class Filing(NamedTuple):
    by: User
    moment: hours.Moment
    # The fee before an amendment, and zero for a first report.
    earlier_fee: Decimal


Inspected = TypeVar("Inspected", bound=OfGoods)
TakeReport = Callable[[Inspected, Inspection, Filing], None]
# Both are keyed by the prefix of a case's number.
_OWNERS: dict[str, tuple[type[OfGoods], TakeReport[Any]]] = {}
# Whether nobody has yet relied on this report. A case with no entry acts on its report at once.
AMENDABLE: dict[str, Callable[[Inspection], bool]] = {}


def on_report(model: type[Inspected]) -> Callable[[TakeReport[Inspected]], TakeReport[Inspected]]:
    """Register the one function that takes the reports on this kind of case.

    It runs in the transaction that files a report, and again if the report is amended.
    """

    def register(take_report: TakeReport[Inspected]) -> TakeReport[Inspected]:
        if model.prefix in _OWNERS:
            raise ImproperlyConfigured(f"Two functions take the reports on a {model.__name__}.")
        _OWNERS[model.prefix] = (model, take_report)
        return take_report

    return register


def _owner(number: str) -> tuple[type[OfGoods], TakeReport[Any]]:
    if owner := _OWNERS.get(number.rstrip(digits)):
        return owner
    raise ImproperlyConfigured(f"No function takes the reports on {number}. Register one with `on_report`.")


def take_turn(subject: str) -> None:
    """Wait for any other work on this case's inspections.

    A report locks its job and then its case, and an action on the case locks them the other way round.
    """
    db.lock(f"inspections {subject}")


def lock_case(case: OfGoods) -> None:
    """Lock a case for an action that orders an inspection, calls one off or relies on its report."""
    take_turn(case.number)
    cases.lock(case)


def _lock_job(job: Inspection) -> None:
    take_turn(job.subject)
    cases.lock(job)


INSPECTIONS = Workflow(Inspection, permission=Permission.TAKE_PART, rules=rules_of, lock=_lock_job)


def order(
    by: User | None,
    case: OfGoods,
    rules: ContractRules,
    inspector: Party,
    purpose: str,
    quantity: Decimal,
    start: date,
    due_day: date | None = None,
    **details: Sequence[str],
) -> Inspection:
    _owner(case.number)
    due_day = due_day or (
        start if purpose == Purpose.CERTIFICATE else rules.period_end(start, "inspection_period")
    )
    if rules.day_end(due_day) <= clock.now():
        due_day = rules.calendar.add_trading_days(clock.today(), 1)
    keep_terms([case.number], rules)
    job = Inspection.objects.create(
        **Inspection.within(case),
        other_side_id=getattr(case, "other_side_id", None),
        inspector=inspector,
        purpose=purpose,
        quantity=quantity,
        due_day=due_day,
        **details,
    )
    what = Text(
        "{purpose} of {quantity} {unit} of {product} at {place}",
        purpose=phrase(Purpose(purpose).label),
        quantity=trimmed(quantity),
        unit=rules.unit,
        product=job.product_name,
        place=job.place_id,
    )
    report = cases.todo(
        job,
        inspector.pk,
        "report",
        Text("File the report: {job}", job=what),
        Text(
            "Until you report, {number} cannot go on, and the job may be given to another inspector.",
            number=case.number,
        ),
        rules.day_end(due_day),
    )
    cases.note(by, job, "inspection_ordered", what, report)
    ordered = Text("{number}, by {inspector}: {job}", number=job.number, inspector=inspector.pk, job=what)
    cases.note(by, case, "inspection_ordered", ordered)
    return job


def cancel(subjects: Iterable[str], *, but: Inspection | None = None) -> None:
    ordered = Inspection.objects.select_for_update().filter(subject__in=subjects, state=State.ORDERED)
    call_off([job for job in ordered if job != but])


def call_off(jobs: list[Inspection]) -> None:
    cases.end_all(
        jobs,
        State.CANCELLED,
        Text("The inspection is no longer needed."),
        "inspector_id",
        deadlines=Todo.State.LAPSED,
    )


def asked_for(job: Inspection, rules: ContractRules) -> grading.Standard:
    if job.purpose == Purpose.WEIGHT:
        return {
            grading.WEIGHT: grading.Indicator(grading.WEIGHT, Text("Weight"), str(rules.unit), minimum=ZERO)
        }
    standard = standard_for(job, rules)
    if not job.indicators:
        grading.require_quality_limits(rules, standard)
    wanted = job.indicators or list(standard)
    # Staff may have taken an indicator out of the standard since the job was ordered.
    return {
        code: standard.get(code) or grading.Indicator(code, Text("{value}", value=code)) for code in wanted
    }


def _values(
    job: Inspection,
    rules: ContractRules,
    standard: grading.Standard,
    readings: Mapping[str, Sequence[Decimal]],
) -> tuple[grading.Values, list[Line]]:
    count = len(job.seals) or 1
    for code in job.indicators:
        if code not in readings:
            raise Refusal(Text("{field} is missing.", field=standard[code].label), field=code)
    for code, found in readings.items():
        if len(found) != count:
            text = Text("{code}: give one value for each sample, {count} in all.", code=code, count=count)
            raise Refusal(text, field=code)
    values, lines = grading.averaged(standard, readings, rules.article("LPG 32"))
    if grading.MOISTURE in values:
        weights.require_moisture(values[grading.MOISTURE])
    if values.get(grading.WEIGHT) == 0:
        raise Refusal(Text("The weight must be above zero."), field=grading.WEIGHT)
    return values, lines


def why_closed(job: Inspection) -> Text | None:
    """Say why the job's report can be neither filed nor amended."""
    if job.state == State.CANCELLED:
        return cases.at_another_stage(job)
    amendable = AMENDABLE.get(job.subject.rstrip(digits))
    if job.state == State.REPORTED and not (amendable and amendable(job)):
        return Text(
            "This cannot be done now. {subject} has already been acted on, so report {number} cannot be amended.",
            subject=job.subject,
            number=job.number,
        )
    return None


def _changes(job: Inspection, standard: grading.Standard, measured: grading.Values, fee: Decimal) -> Text:
    before = job.measured
    figures = [(one.label, before.get(code, "—"), measured.get(code, "—")) for code, one in standard.items()]
    changes = [
        Text("{name} from {old} to {new}", name=name, old=old, new=new)
        for name, old, new in (*figures, (Text("Fee (yuan)"), job.fee, fee))
        if old != new
    ]
    if not changes:
        raise Refusal(
            Text("This cannot be done now, because the report is already filed with these figures.")
        )
    return listed(changes)


def _can_be_filed(job: Inspection, act: Act) -> Text | None:
    if closed := why_closed(job):
        return closed
    # This refuses a product that has no standard yet.
    asked_for(job, act.rules)
    return None


@INSPECTIONS.transition(
    "report",
    Text("File the report"),
    done=Text("The report is filed."),
    actors="inspector_id",
    conditions=[_can_be_filed],
    any_hour=True,
    confirm=True,
)
def report(
    job: Inspection,
    act: Act,
    *,
    values: Mapping[str, Sequence[Decimal]],
    fee: Annotated[Decimal | None, AmountField(label=_("Fee (yuan)"), required=False)],
) -> None:
    """File the report, or amend one that nobody has relied on. An amendment with no fee leaves the fee as it is."""
    standard = asked_for(job, act.rules)
    measured, means = _values(job, act.rules, standard, values)
    earlier_fee = job.fee
    fee = job.fee if fee is None else fee
    changes = _changes(job, standard, measured, fee) if job.state == State.REPORTED else None
    job.fee = fee
    _require_fair_fee(job, act.rules)
    _grade(job, standard, measured, means)
    if job.deliverable and job.indicators and not set(standard_for(job, act.rules)) <= set(measured):
        # The indicators that were not tested bear on the premium too.
        job.premium = job.deduction_percent = None
        verdict = Text("The indicators that were tested pass. This report alone fixes no premium.")
        job.working = (*job.working[:-1], Line(verdict))
    # Some reports go stale, and an amendment makes them no fresher.
    job.reported_on = job.reported_on or act.today
    result = job.working[-1].text
    text = (
        Text("The report is amended: {changes}. {result}", changes=changes, result=result)
        if changes
        else Text("The report is filed. {result}", result=result)
    )
    cases.move(act.by, job, State.REPORTED, text)
    if changes:
        audit.record(
            act.by, "report_amended", job.subject, Text("{number}: {news}", number=job.number, news=text)
        )
    news = Text("{number}: {news}", number=job.subject, news=text)
    others = {job.member, job.operator} - {act.by.party_id}
    todos.open_all(
        todos.notice(job.exchange_id, one, "reported", job.number, news, job.url) for one in others
    )
    case = Dispute.objects.filter(inspection=job).values_list("subject", flat=True).first() or job.subject
    slips.query(doubts.OnCase(job.number, case), doubts.about_report(job, act.rules, standard, values))
    _issue(job, act.rules, changes)
    model, take_report = _owner(job.subject)
    take_report(model.objects.numbered(job.subject).get(), job, Filing(act.by, act.moment, earlier_fee))


def _require_fair_fee(job: Inspection, rules: ContractRules) -> None:
    if job.fee and job.purpose == Purpose.CERTIFICATE:
        raise Refusal(Text("A warehouse charges nothing for its own certificate."), field="fee")
    minimum = rules.parameters.get("inspection_minimum")
    charged = max(job.quantity, minimum.value if minimum else ZERO)
    fees.require_within_cap(rules, job.fee, charged, rules.parameters.get("inspection_fee_cap"), "fee")
    advance = rules.value("inspection_advance")
    if job.indicators and "inspection_fee_cap" not in rules.parameters and job.fee > advance:
        raise Refusal(
            Text("The fee cannot exceed the {amount} yuan that the owner advances.", amount=advance),
            field="fee",
        )


def _grade(job: Inspection, standard: grading.Standard, measured: grading.Values, means: list[Line]) -> None:
    grade = grading.grade(standard, measured)
    job.values = {code: f"{value:f}" for code, value in measured.items()}
    job.deliverable = grade.deliverable
    job.premium = grade.premium
    job.deduction_percent = grade.deduction_percent
    job.working = (*means, *grade.working)
    if job.purpose in (Purpose.WEIGHT, Purpose.MOISTURE):
        # One figure was measured, which grades nothing.
        job.deliverable = job.premium = job.deduction_percent = None
        job.working = tuple(
            standard[code].says(Text("{value}", value=value)) for code, value in measured.items()
        )


def _issue(job: Inspection, rules: ContractRules, changes: Text | None) -> None:
    """Issue the report to the warehouse, the owner and the agency. Exchange staff see each copy (Iron Ore 34)."""
    facts = [
        (Text("Number"), f"{job.number} · {job.subject}"),
        (Text("Purpose"), phrase(Purpose(job.purpose).label)),
        (Text("Inspector"), job.inspector.label),
        (Text("Owner"), job.owner.label),
        (Text("Place"), job.place.label),
        (Text("Product"), job.product_name),
        (Text("Quantity"), Text("{quantity} {unit}", quantity=trimmed(job.quantity), unit=rules.unit)),
        *([(Text("Seal number"), ", ".join(job.seals))] if job.seals else []),
        (Text("Result"), job.working[-1].text),
        *([(Text("Replaces the earlier report"), changes)] if changes else []),
    ]
    copies = [job.operator, job.member, job.inspector_id, *filter(None, [job.other_side_id])]
    documents.file_all(
        documents.sheet(
            job.exchange_id, job.number, "quality_report", Text("Quality Report"), copies, facts, job.working
        )
    )
