"""A load-in from its inspection to the exchange's approval (Iron Ore 21 and 31-37)."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from portal.core import cases, hours, slips, todos
from portal.core.permissions import Permission, require
from portal.core.transitions import Workflow
from portal.models import Account, Party, Todo, User
from portal.models.base import phrase
from rulebook import grading, standards, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Worked
from warehouses.goods import agreeing, fees
from warehouses.goods.standards import missing_papers, standard_for
from warehouses.goods.terms import rules_of, terms_of
from warehouses.inspection import inspections
from warehouses.load_in import papers
from warehouses.models import Brand, Fee, Inspection, LoadIn, Place
from warehouses.receipts import doubts, premiums, registration

State = LoadIn.State
LOAD_INS = Workflow(LoadIn, permission=Permission.RUN_WAREHOUSE, rules=rules_of)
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
    """The warehouse's to-do once the goods are in."""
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


def enter(load_in: LoadIn, *states: str) -> hours.Moment:
    """For a step that relies on the report or calls it off, and so takes turns with the inspector."""
    moment = inspections.enter(load_in.exchange_id, load_in.number, hours.begin_by_day)
    cases.lock(load_in, *states)
    return moment


def _enter_inspection(by: User, load_in: LoadIn) -> tuple[hours.Moment, ContractRules]:
    require(by, Permission.RUN_WAREHOUSE, load_in.operator)
    moment = enter(load_in, State.ACCEPTED, State.WEIGHED)
    inspections.cancel([load_in.number])
    if load_in.report:
        slips.query(load_in.report, ())
    return moment, rules_of(load_in, moment.rulebook)


@transaction.atomic
def order_inspection(load_in: LoadIn, *, by: User, agency: Party) -> Inspection:
    """A new order replaces the last one, and its report."""
    moment, rules = _enter_inspection(by, load_in)
    quantity = load_in.weighed if load_in.state == State.WEIGHED else rules.quantity(load_in.lots)
    # Samples are drawn as the goods come in, so the agency's time runs from their arrival.
    start = max(moment.today, load_in.arrival_day or moment.today) if not load_in.weighed else moment.today
    load_in.report = inspections.order(
        by, load_in, rules, agency, Inspection.Purpose.LOAD_IN, quantity, start
    )
    load_in.save()
    if load_in.state == State.WEIGHED:
        todos.open_all([next_step(load_in, rules, start)])
    return load_in.report


def require_waivable(load_in: LoadIn, rules: ContractRules) -> None:
    if not rules.has_rule("inspection_exemption"):
        raise Refusal(Text("{product} must be inspected by an agency.", product=load_in.product_name))
    if Inspection.objects.filter(
        subject=load_in.number, purpose=Inspection.Purpose.LOAD_IN, state=Inspection.State.REPORTED
    ).exists():
        raise Refusal(
            Text("An agency has inspected these goods, so only an agency's report counts."),
            article="Iron Ore 33",
        )


@transaction.atomic
def waive_inspection(load_in: LoadIn, *, by: User) -> Inspection:
    """The warehouse then enters the values of the owner's certificate of analysis itself."""
    moment, rules = _enter_inspection(by, load_in)
    require_waivable(load_in, rules)
    quantity = load_in.weighed or rules.quantity(load_in.lots)
    load_in.report = inspections.order(
        by, load_in, rules, by.party, Inspection.Purpose.CERTIFICATE, quantity, moment.today
    )
    load_in.save()
    return load_in.report


def require_ready(load_in: LoadIn, rules: ContractRules, today: date) -> Inspection:
    """Refuse goods that cannot be applied for. Gives the report that passed them."""
    report = load_in.report
    if not report or report.state != Inspection.State.REPORTED:
        raise Refusal(Text("These goods have no quality report yet."), article=rules.article("Iron Ore 31"))
    if not report.deliverable:
        raise Refusal(Text("Report {number} finds the goods not deliverable.", number=report.number))
    require_current(load_in, rules, today)
    registration.require_production_day(rules, load_in.produced_on, today)
    if load_in.produced_on:
        standard = standard_for(report, rules)
        standards.require_class_in_season(rules, standard, report.measured, load_in.produced_on, today)
    for kind in missing_papers(load_in, rules):
        source = rules.parameters.get("origins") or rules.parameter("documents")
        raise Refusal(
            Text("This document is missing or not yet checked: {kind}.", kind=phrase(kind.label)),
            article=source.article,
        )
    return report


@transaction.atomic
def apply(load_in: LoadIn, *, by: User, storage_paid_through: date | None) -> LoadIn:
    require(by, Permission.RUN_WAREHOUSE, load_in.operator)
    moment = enter(load_in, State.WEIGHED)
    rules = rules_of(load_in, moment.rulebook)
    report = require_ready(load_in, rules, moment.today)
    counted = weights.counted_weight(
        rules,
        load_in.weighed,
        moisture=report.measured.get(grading.MOISTURE),
        in_sacks=load_in.in_sacks,
        deduction_percent=report.deduction_percent or Decimal(0),
        step=weights.TONNE if weights.counts_moisture(rules) else weights.KILOGRAM,
    )
    lots = weights.lots_in(rules, counted.result)
    if premiums.applies(rules, load_in.bonded):
        lots, load_in.overage = weights.lots_and_overage(rules, counted.result, load_in.lots)
    if not lots.result:
        raise Refusal(
            Text(
                "The goods count as {quantity} {unit}, less than one delivery unit.",
                quantity=counted.result,
                unit=rules.unit,
            )
        )
    load_in.registered_lots = min(int(lots.result), load_in.lots)
    load_in.working, load_in.quality_premium = counted.working + lots.working, report.premium or Decimal(0)
    _send(by, load_in, moment, storage_paid_through)
    return load_in


def require_current(load_in: LoadIn, rules: ContractRules, today: date) -> None:
    """Refuse what time can change between the report and the registration."""
    registration.require_open(rules, load_in.place, today)
    reported_on, period = (
        load_in.report and load_in.report.reported_on,
        rules.parameters.get("report_validity_period"),
    )
    if period and reported_on and today > rules.period_end(reported_on, period.name):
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
    registration.require_room(rules, place, load_in.lots)
    load_in.registered_lots = load_in.lots
    load_in.save()
    agreeing.keep_for_load_in(load_in, rules)
    _send(by, load_in, moment, storage_paid_through)
    slips.query(load_in, doubts.about_premiums(rules, moment.today, quality_premium=quality_premium))
    return load_in


@transaction.atomic
def approve(load_in: LoadIn, *, by: User) -> LoadIn:
    require(by, Permission.REGISTER_RECEIPTS, load_in.exchange_id)
    moment = cases.enter(load_in, State.APPLIED)
    rules, agreed = rules_of(load_in, moment.rulebook), terms_of(load_in.number)
    lots, brand = load_in.registered_lots or 0, load_in.brand
    assert agreed
    owner: Account = load_in.owner
    registration.require_fit(rules, owner, load_in.place, lots, load_in.bonded, moment.today)
    require_current(load_in, rules, moment.today)
    receipt = registration.create(
        by,
        moment,
        rules,
        owner.pk,
        place=load_in.place,
        product=load_in.product,
        bonded=load_in.bonded,
        lots=lots,
        in_sacks=load_in.in_sacks,
        produced_on=load_in.produced_on,
        overage=load_in.overage,
        brand=brand.name if brand else "",
        brand_premium=agreed.brand_premium,
        quality_premium=load_in.quality_premium,
        report=load_in.report,
        source=load_in.number,
        storage_paid_through=load_in.storage_paid_through,
    )
    if not load_in.place.is_factory:
        Fee.objects.bulk_create(fees.premiums_of(load_in, rules, [receipt], moment.today, owner_pays=False))
    text = Text("The exchange registered {lots} lots as {receipt}.", lots=lots, receipt=receipt.number)
    cases.move(by, load_in, State.REGISTERED, text, tell=[load_in.member, load_in.operator])
    papers.drop_todos([load_in.number])
    return load_in


@transaction.atomic
def reject(load_in: LoadIn, *, by: User, reason: str) -> LoadIn:
    """A storage warehouse can put the fault right and apply again."""
    require(by, Permission.REGISTER_RECEIPTS, load_in.exchange_id)
    moment = cases.enter(load_in, State.APPLIED)
    both = [load_in.member, load_in.operator]
    if load_in.place.is_factory:
        cases.reject(by, load_in, State.DECLINED, reason, tell=both)
    else:
        again = next_step(load_in, rules_of(load_in, moment.rulebook), moment.today)
        cases.reject(by, load_in, State.WEIGHED, reason, again, tell=both)
    return load_in


def _is_unused(report: Inspection) -> bool:
    preparing = LoadIn.objects.filter(state__in=[State.ACCEPTED, State.WEIGHED])
    return preparing.filter(report=report).exists()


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
