"""A product's standard, and the papers that its goods need."""

from datetime import date

from django.db.models import Max

from portal import clock
from rulebook import grading, standards
from rulebook.contracts import ContractRules
from warehouses.models import Dispute, Indicator, Inspection, LoadIn, Paper, Truck


def standard_of(
    rules: ContractRules, stage: str = standards.LOAD_IN, day: date | None = None, *, at_factory: bool = False
) -> grading.Standard:
    """What exchange staff have entered, and then whatever else the rule texts give. `day` defaults to today."""
    rows = Indicator.objects.filter(product=rules.code.product.code).prefetch_related("bands")
    if not day and standards.has_stages(rules):
        day = clock.today()
    entered = {row.code: row.as_rule() for row in rows}
    return standards.published_standard(rules, stage, day, at_factory=at_factory, entered=entered)


def standard_for(job: Inspection, rules: ContractRules) -> grading.Standard:
    """The standard of the stage at which these goods are, on the day on which they came in or went out."""
    if not standards.has_stages(rules):
        return standard_of(rules)
    if job.subject.startswith(LoadIn.prefix):
        trucks = Truck.objects.filter(
            load_in__in=LoadIn.objects.numbered(job.subject), state=Truck.State.RECORDED
        )
        return standard_of(rules, standards.LOAD_IN, trucks.aggregate(last=Max("day"))["last"])
    if job.purpose == Inspection.Purpose.CERTIFICATE:
        trucks = Truck.objects.filter(pickup__load_out__certificate=job, state=Truck.State.RECORDED)
        day = trucks.values_list("day", flat=True).first()
        return standard_of(rules, standards.LOAD_OUT, day, at_factory=job.place.is_factory)
    dispute = Dispute.objects.filter(inspection=job).first()
    first = dispute.first_report if dispute else None
    if not (dispute and dispute.load_out_id):
        return standard_of(rules, standards.BOARD, first.reported_on if first else None)
    day = dispute.first_day or dispute.day
    standard = standard_of(rules, standards.LOAD_OUT, day, at_factory=job.place.is_factory)
    if first and first.purpose == Inspection.Purpose.LOAD_IN:
        return standards.held_to(standard, standard_of(rules), first.measured)
    return standard


def missing_papers(load_in: LoadIn, rules: ContractRules) -> list[Paper.Kind]:
    """Those not yet checked. A factory has no goods to show when it registers, so it needs none."""
    if load_in.place.is_factory:
        return []
    needed = list(rules.value("documents")) if "documents" in rules.parameters else []
    needed += rules.value("origins")[load_in.origin] if load_in.origin else []
    checked = Paper.objects.filter(subject=load_in.number, state=Paper.State.ACCEPTED).values_list(
        "kind", flat=True
    )
    return [Paper.Kind(kind) for kind in needed if kind not in checked]
