"""A load-in from its inspection to the exchange's approval (Iron Ore 21 and 31-37)."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django.db import transaction

from portal.core import cases, hours, slips, todos
from portal.core.permissions import Permission, require
from portal.core.transitions import Act
from portal.models import Party, Todo, User
from portal.models.base import phrase
from portal.web.fields import Agency, Reason
from rulebook import grading, standards, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Worked
from warehouses.goods import fees
from warehouses.goods.fields import paid_through_field
from warehouses.goods.standards import standard_for
from warehouses.goods.terms import keep_load_in_terms, rules_of, terms_of
from warehouses.inspection import inspections
from warehouses.load_in import papers
from warehouses.load_in.workflows import INSPECTED_LOAD_INS, LOAD_INS
from warehouses.models import Brand, Fee, Inspection, LoadIn, Place
from warehouses.receipts import doubts, premiums, registration

State = LoadIn.State
PREPARING = (State.ACCEPTED, State.WEIGHED)
record_fee = fees.declare_recording(
    LOAD_INS,
    [Fee.Kind.LOAD_IN, Fee.Kind.SAMPLING, Fee.Kind.SERVICE],
    states=[*LoadIn.TAKES_ROOM, State.REGISTERED],
)


def require_provenance(rules: ContractRules, place: Place, brand: Brand | None, origin: str) -> None:
    product = rules.code.product
    if brand and not (brand.is_active and brand.product == product.code):
        raise Refusal(
            Text("{brand} is not a deliverable brand of {product}.", brand=brand, product=product.name),
            field="brand",
        )
    if not brand and rules.has_rule("brand_required"):
        text = Text("{product} must be of a brand that the exchange recognises.", product=product.name)
        raise Refusal(text, article=rules.parameter("brand_required").article, field="brand")
    origins = rules.parameters.get("origins")
    if origins and origin not in origins.value:
        raise Refusal(Text("Give the origin of the goods."), article=origins.article, field="origin")
    if origin and not origins:
        raise Refusal(
            Text("{product} needs no origin. Leave it empty.", product=product.name), field="origin"
        )
    if origin == LoadIn.Origin.DOMESTIC and not place.is_factory:
        raise Refusal(
            Text("Goods produced in China have factory receipts only."), article="Iron Ore 21", field="origin"
        )


def next_step(load_in: LoadIn, rules: ContractRules, day: date) -> Todo:
    """Make the warehouse's to-do for when the goods are in."""
    report = load_in.report
    counted_from = max(report.due_day, day) if report and report.state == Inspection.State.ORDERED else day
    if load_in.failed:
        title = Text("{goods} failed the inspection: order another, or decline", goods=load_in.described)
        consequence = Text(
            "Failed goods cannot be registered, and they take up your capacity until you decline."
        )
    else:
        title = Text("Have {goods} inspected, and apply for the receipts", goods=load_in.described)
        consequence = Text("Until you apply, the owner has no receipts, and cannot deliver these goods.")
    due_at = rules.day_end(rules.period_end(counted_from, "answer_period"))
    return cases.todo(load_in, load_in.operator, "page", title, consequence, due_at)


def _replace_inspection(
    load_in: LoadIn, act: Act, inspector: Party, purpose: str, quantity: Decimal, start: date
) -> Inspection:
    """Order an inspection in place of any earlier one and its report."""
    inspections.cancel([load_in.number])
    if load_in.report:
        slips.query(load_in.report, ())
    load_in.report = inspections.order(act.by, load_in, act.rules, inspector, purpose, quantity, start)
    load_in.save()
    return load_in.report


@INSPECTED_LOAD_INS.transition(
    "inspect",
    Text("Order an inspection"),
    intro=Text(
        "It replaces any earlier inspection of these goods. The owner bears its fee, unless the rules put it on you."
    ),
    done=Text("The agency has the job."),
    actors="operator",
    states=PREPARING,
)
def order_inspection(load_in: LoadIn, act: Act, *, agency: Agency) -> Inspection:
    quantity = load_in.weighed if load_in.state == State.WEIGHED else act.rules.quantity(load_in.lots)
    # Samples are drawn as the goods come in, so the agency's time runs from their arrival.
    start = act.today if load_in.weighed else max(act.today, load_in.arrival_day or act.today)
    job = _replace_inspection(load_in, act, agency, Inspection.Purpose.LOAD_IN, quantity, start)
    if load_in.state == State.WEIGHED:
        todos.open_all([next_step(load_in, act.rules, start)])
    return job


def _needs_no_agency(load_in: LoadIn, act: Act) -> None:
    if not act.rules.has_rule("inspection_exemption"):
        raise Refusal(Text("{product} must be inspected by an agency.", product=load_in.product_name))
    if Inspection.objects.filter(
        subject=load_in.number, purpose=Inspection.Purpose.LOAD_IN, state=Inspection.State.REPORTED
    ).exists():
        raise Refusal(
            Text("An agency has inspected these goods, so only an agency's report counts."),
            article="Iron Ore 33",
        )


@INSPECTED_LOAD_INS.transition(
    "waive-inspection",
    Text("Go by the certificate of analysis"),
    done=Text("Now enter the values of the certificate."),
    actors="operator",
    states=PREPARING,
    conditions=[_needs_no_agency],
)
def waive_inspection(load_in: LoadIn, act: Act) -> Inspection:
    """Let the warehouse report the values of the owner's certificate of analysis itself."""
    quantity = load_in.weighed or act.rules.quantity(load_in.lots)
    return _replace_inspection(
        load_in, act, act.by.party, Inspection.Purpose.CERTIFICATE, quantity, act.today
    )


def _is_ready(load_in: LoadIn, act: Act) -> None:
    rules = act.rules
    report = load_in.report
    if not report or report.state != Inspection.State.REPORTED:
        raise Refusal(Text("These goods have no quality report yet."), article=rules.article("Iron Ore 31"))
    if not report.deliverable:
        raise Refusal(Text("Report {number} finds the goods not deliverable.", number=report.number))
    _is_current(load_in, act)
    registration.require_production_day(rules, load_in.produced_on, act.today)
    if load_in.produced_on:
        standard = standard_for(report, rules)
        standards.require_class_in_season(rules, standard, report.measured, load_in.produced_on, act.today)
    for kind in papers.missing(load_in, rules):
        source = rules.parameters.get("origins") or rules.parameter("documents")
        raise Refusal(
            Text("This document is missing or not yet checked: {kind}.", kind=phrase(kind.label)),
            article=source.article,
        )
    _count(load_in, rules)


def _count(load_in: LoadIn, rules: ContractRules) -> tuple[Worked, Decimal]:
    """Work out the lots that the weight comes to, and the overage that goes with them."""
    report = load_in.report
    assert report
    counted = weights.counted_weight(
        rules,
        load_in.weighed,
        moisture=report.measured.get(grading.MOISTURE),
        in_sacks=load_in.in_sacks,
        deduction_percent=report.deduction_percent or Decimal(0),
        step=weights.TONNE if weights.counts_moisture(rules) else weights.KILOGRAM,
    )
    lots = weights.lots_in(rules, counted.result)
    overage = load_in.overage
    if premiums.applies(rules, load_in.bonded):
        lots, overage = weights.lots_and_overage(rules, counted.result, load_in.lots)
    if not lots.result:
        raise Refusal(
            Text(
                "The goods count as {quantity} {unit}, less than one delivery unit.",
                quantity=counted.result,
                unit=rules.unit,
            )
        )
    return Worked(lots.result, counted.working + lots.working), overage


@INSPECTED_LOAD_INS.transition(
    "apply",
    Text("Apply for the receipts"),
    done=Text("The exchange has the application."),
    actors="operator",
    states=[State.WEIGHED],
    conditions=[_is_ready],
    confirm=True,
)
def apply(
    load_in: LoadIn, act: Act, *, storage_paid_through: Annotated[date | None, paid_through_field()]
) -> None:
    assert load_in.report
    lots, load_in.overage = _count(load_in, act.rules)
    load_in.registered_lots = min(int(lots.result), load_in.lots)
    load_in.working = lots.working
    load_in.quality_premium = load_in.report.premium or Decimal(0)
    _send(act.by, load_in, act.moment, storage_paid_through)


def _is_current(load_in: LoadIn, act: Act) -> None:
    """Refuse what time can change between the report and the registration."""
    registration.require_open(act.rules, load_in.place, act.today)
    reported_on = load_in.report and load_in.report.reported_on
    period = act.rules.parameters.get("report_validity_period")
    if period and reported_on and act.today > act.rules.period_end(reported_on, period.name):
        text = Text("The report is more than {period} old. Order another.", period=period.value.label)
        raise Refusal(text, article=period.article)


def _send(by: User, load_in: LoadIn, moment: hours.Moment, paid_through: date | None) -> None:
    rules = rules_of(load_in, moment.rulebook)
    if not rules.has_rule("storage_from_registration"):
        load_in.storage_paid_through = registration.paid_through(paid_through, moment.today)
    elif paid_through:
        raise Refusal(
            Text("The exchange collects storage from the day of registration. Leave it empty."),
            article=rules.parameter("storage_from_registration").article,
            field="storage_paid_through",
        )
    load_in.reason = ""
    review = cases.todo(
        load_in,
        load_in.exchange_id,
        "page",
        Text("Approve or reject receipts for {goods}", goods=load_in.described),
        Text("Until you approve, the owner has no receipts, and cannot deliver these goods."),
        rules.day_end(rules.period_end(moment.today, "answer_period")),
    )
    text = Text("The warehouse applied to register {lots} lots.", lots=load_in.registered_lots)
    cases.move(by, load_in, State.APPLIED, text, review)


@transaction.atomic
def apply_as_factory(
    *,
    by: User,
    place: Place,
    storage_paid_through: date | None,
    quality_premium: Decimal | None,
    **goods: Any,
) -> LoadIn:
    require(by, Permission.RUN_WAREHOUSE, place.operator_id)
    moment = hours.begin_by_day(place.exchange_id)
    load_in = LoadIn(
        exchange_id=place.exchange_id, place=place, quality_premium=quality_premium or 0, **goods
    )
    rules = moment.rulebook.of_goods(load_in.product)
    registration.require_fit(rules, load_in.owner, place, load_in.lots, load_in.bonded, moment.today)
    if not place.is_factory:
        raise Refusal(
            Text("{place} is a storage warehouse. Its receipts start with a forecast.", place=place.pk),
            field="place",
        )
    if quality_premium and not load_in.bonded:
        text = Text("A factory settles the quality premium of duty-paid goods at the load-out.")
        raise Refusal(text, article=rules.article("Iron Ore 46"), field="quality_premium")
    require_provenance(rules, place, load_in.brand, load_in.origin)
    registration.require_production_day(rules, load_in.produced_on, moment.today)
    registration.take_room(rules, place, load_in.lots)
    load_in.registered_lots = load_in.lots
    load_in.save()
    keep_load_in_terms(load_in, rules)
    _send(by, load_in, moment, storage_paid_through)
    slips.query(load_in, doubts.about_premiums(rules, moment.today, quality_premium=quality_premium))
    return load_in


def _is_still_fit(load_in: LoadIn, act: Act) -> None:
    lots = load_in.registered_lots or 0
    registration.require_fit(act.rules, load_in.owner, load_in.place, lots, load_in.bonded, act.today)


@LOAD_INS.transition(
    "approve",
    Text("Register the receipts"),
    done=Text("The receipts are registered."),
    permission=Permission.REGISTER_RECEIPTS,
    actors="exchange_id",
    states=[State.APPLIED],
    conditions=[_is_still_fit, _is_current],
    instead=["reject"],
)
def approve(load_in: LoadIn, act: Act) -> None:
    agreed = terms_of(load_in.number)
    lots = load_in.registered_lots
    assert agreed
    receipt = registration.create(
        act.by,
        act.moment,
        act.rules,
        load_in.owner_id,
        place=load_in.place,
        product=load_in.product,
        bonded=load_in.bonded,
        lots=lots,
        in_sacks=load_in.in_sacks,
        produced_on=load_in.produced_on,
        overage=load_in.overage,
        brand=load_in.brand.name if load_in.brand else "",
        brand_premium=agreed.brand_premium,
        quality_premium=load_in.quality_premium,
        report=load_in.report,
        source=load_in.number,
        storage_paid_through=load_in.storage_paid_through,
    )
    if not load_in.place.is_factory:
        Fee.objects.bulk_create(fees.premiums_of(load_in, act.rules, [receipt], act.today, owner_pays=False))
    text = Text("The exchange registered {lots} lots as {receipt}.", lots=lots, receipt=receipt.number)
    cases.move(act.by, load_in, State.REGISTERED, text, tell=[load_in.member, load_in.operator])
    papers.drop_todos([load_in.number])


@LOAD_INS.transition(
    "reject",
    Text("Reject"),
    done=Text("Rejected."),
    permission=Permission.REGISTER_RECEIPTS,
    actors="exchange_id",
    states=[State.APPLIED],
)
def reject(load_in: LoadIn, act: Act, *, reason: Reason) -> None:
    """Reject the application. A storage warehouse can put the fault right and apply again."""
    both = [load_in.member, load_in.operator]
    if load_in.place.is_factory:
        cases.reject(act.by, load_in, State.DECLINED, reason, tell=both)
    else:
        again = next_step(load_in, act.rules, act.today)
        cases.reject(act.by, load_in, State.WEIGHED, reason, again, tell=both)


def _is_unused(report: Inspection) -> bool:
    return LoadIn.objects.filter(state__in=PREPARING, report=report).exists()


inspections.AMENDABLE[LoadIn.prefix] = _is_unused


@inspections.on_report(LoadIn)
def _take_report(load_in: LoadIn, inspection: Inspection, filing: inspections.Filing) -> None:
    cases.lock(load_in)
    rules = rules_of(load_in, filing.moment.rulebook)
    if load_in.state == State.WEIGHED:
        todos.open_all([next_step(load_in, rules, filing.moment.today)])
    if load_in.failed:
        text = Text(
            "The goods failed inspection {number}, and cannot be registered.", number=inspection.number
        )
        cases.note(None, load_in, "goods_failed", text, tell=[load_in.member])
    else:
        todos.close("goods_failed", [load_in.number], Todo.State.LAPSED)
    if not (fee := inspection.fee - filing.earlier_fee):
        return
    # The owner bears it, through the warehouse (Iron Ore 31), unless the warehouse must (ZCE 104).
    if rules.has_rule("warehouse_bears_inspection"):
        borne = Text("The warehouse bears the inspection fee of {amount} yuan.", amount=inspection.fee)
        cases.note(None, load_in, "fee_recorded", borne)
    else:
        text = Text("Report {number}, by {agency}", number=inspection.number, agency=inspection.inspector_id)
        fees.unsaved(load_in, Fee.Kind.INSPECTION, Worked.of(fee, text), filing.moment.today).save()
