"""An epidemic area, and what it does to each delivery by the stage that it has reached (Egg 78, DCE 2013 137-140)."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction
from django.db.models import Q

from delivery.core import declarations, settlement
from delivery.models import Declaration, Deferral, Delivery, Handover
from delivery.processes.eggs import deferrals, hygiene
from delivery.processes.one_off import handing_in
from invoicing.invoices import billing
from invoicing.ledger.journal import Journal
from portal import db
from portal.core import audit, cases, hours, steps, todos
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import Todo, User
from rulebook.contracts import ONE_OFF, ROLLING, ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.goods import stock
from warehouses.inspection import inspections
from warehouses.load_out import expiry
from warehouses.models import Epidemic, Place
from warehouses.receipts import receipts

EPIDEMICS = Workflow(Epidemic, permission=Permission.REVIEW)


@transaction.atomic
def declare(*, by: User, name: str, product: str, places: list[str]) -> Epidemic:
    """Declare an area, and put each effect on its timeline. Staff see that timeline before they confirm."""
    require(by, Permission.REVIEW)
    # It changes other firms' deliveries as a close does, so it too has the exchange to itself.
    db.lock(by.party_id)
    moment = hours.current(by.party_id)
    rules = moment.rulebook.of_goods(product)
    require(by, Permission.REVIEW, rules.code.product.exchange)
    if not rules.has_rule("epidemic_rules"):
        raise Refusal(
            Text("The rulebook has no epidemic rules for {product}.", product=rules.code.product.name),
            field="product",
        )
    area = list(Place.objects.filter(pk__in=places, designations__product=product))
    for code in sorted(set(places) - {place.pk for place in area}):
        raise Refusal(
            Text("{place} is not designated for {product}.", place=code, product=rules.code.product.name),
            field="places",
        )
    steps.require_caught_up(by.party_id)
    epidemic = Epidemic.objects.create(exchange_id=by.party_id, name=name, product=product, day=moment.today)
    epidemic.places.set(area)
    text = Text(
        "Load-in and registration stop from tomorrow at {places}.",
        places=", ".join(place.pk for place in area),
    )
    cases.note(by, epidemic, "epidemic_declared", text, tell={place.operator_id for place in area})
    effects = [
        *_before_the_match(by, epidemic, area, moment),
        *_before_the_handover(epidemic, area, moment),
        *_after_the_handover(epidemic, area, moment),
    ]
    audit.record_all(by, "epidemic_effect", [(epidemic.number, effect) for effect in effects])
    return epidemic


def _before_the_match(
    by: User, epidemic: Epidemic, area: list[Place], moment: hours.Moment
) -> Iterator[Text]:
    standing = Declaration.objects.filter(
        contract__product=epidemic.product, place__in=area, state__in=Declaration.STANDING
    )
    for one in standing.select_related("contract").order_by("pk"):
        if moment.rulebook.of(one.contract).has_rule("epidemic_replacement"):
            yield Text(
                "{number} goes into the match, and its goods must then be replaced: {goods}",
                number=one.number,
                goods=one.described,
            )
            continue
        # Once an FOT offer is published for one-off delivery, its seller can no longer hand in anything else.
        if one.process == ONE_OFF and (not one.fot or one.state == Declaration.State.PUBLISHED):
            yield Text(
                "{number} goes into the one-off match, and its deliveries then end: {goods}",
                number=one.number,
                goods=one.described,
            )
            continue
        declarations.turn_down(by, one, epidemic.name)
        if one.process == ONE_OFF:
            handing_in.ask_for_receipts(one.contract, moment.rulebook.of(one.contract), one.member)
        yield Text("{number} is taken out of the match: {goods}", number=one.number, goods=one.described)
    month = moment.rulebook.of_month(epidemic.product, moment.business_day)
    if month.has(ROLLING) and moment.business_day < month.timetable.last_trading_day:
        for load_out in expiry.deregister_now(
            epidemic.product, [place.pk for place in area], moment.rulebook, moment.today
        ):
            yield Text(
                "The receipts of {owner} are deregistered: {goods}",
                owner=load_out.owner_id,
                goods=load_out.described,
            )


def _before_the_handover(epidemic: Epidemic, area: list[Place], moment: hours.Moment) -> Iterator[Text]:
    """End the matched deliveries, and those by FOT whose first truck has not been weighed. No text gives this case."""
    here = Delivery.objects.filter(contract__product=epidemic.product, place__in=area).order_by("pk")
    loading = Handover.objects.filter(
        delivery__in=here, state=Handover.State.LOADING, last_day__gte=moment.today
    )
    for row in loading.filter(weighed__gt=0).select_related("place").order_by("pk"):
        text = Text(
            "No more trucks are let in for {number}. What was weighed is paid for, and nobody is in default.",
            number=row.number,
        )
        cases.note(None, row, "epidemic", text, tell=[*row.sides, row.operator])
        yield text
    unloaded = loading.filter(weighed=0).values("delivery")
    agreed = Handover.objects.filter(agreed=True).values("delivery")
    ending = here.filter(Q(state=Delivery.State.MATCHED) | Q(pk__in=unloaded)).exclude(pk__in=agreed)
    for one in ending.select_related("contract"):
        rules = moment.rulebook.agreed(one)
        if rules.has_rule("epidemic_replacement"):
            continue
        _terminate([one], rules, moment.business_day)
        yield Text(
            "{number} ends, and its money and receipts go back: {lots} lots at {place}",
            number=one.number,
            lots=one.lots,
            place=one.place_id,
        )


def _after_the_handover(epidemic: Epidemic, area: list[Place], moment: hours.Moment) -> Iterator[Text]:
    held = Deferral.objects.filter(
        product=epidemic.product, place__in=area, delivery__state=Delivery.State.HELD
    )
    for row in held.select_related("delivery__contract").order_by("pk"):
        rules = moment.rulebook.agreed(row.delivery)
        if rules.has_rule("epidemic_replacement"):
            yield from hygiene.call_for_test(row, rules, moment)
            continue
        day = deferrals.postpone(row.delivery, rules, "retest_trading_days")
        text = Text(
            "The seller of {number} is paid at the close of {day}.", number=row.delivery.number, day=day
        )
        cases.note(None, row, "epidemic", text, tell=row.sides)
        yield text


def _terminate(deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
    exchange = deliveries[0].contract.exchange_id
    numbers = [one.number for one in deliveries]
    journal = Journal(exchange, day, numbers)
    text = Text("The delivery ended because of an epidemic. Nobody is in default.")
    for one in deliveries:
        settlement.empty_purses(one, journal)
        one.state = Delivery.State.TERMINATED
        one.delivered_lots = 0
        settlement.conclude(one, rules, day, ZERO)
    journal.post()
    db.update_rows(deliveries, *settlement.OUTCOME_FIELDS)
    receipts.release(numbers)
    billing.hand_over(dict.fromkeys(numbers, ZERO), rules)
    todos.close("pay", numbers, Todo.State.LAPSED)
    for handover in Handover.objects.filter(delivery__in=deliveries).select_related("place"):
        inspections.cancel([handover.number])
        cases.move(None, handover, Handover.State.CANCELLED, text, tell=[handover.operator])
    audit.record_all(None, "terminated", [(number, text) for number in numbers])
    todos.open_all(
        todos.notice(
            exchange,
            member,
            "terminated",
            one.number,
            Text("{number}: {news}", number=one.number, news=text),
            one.get_absolute_url(),
        )
        for one in deliveries
        for member in (one.seller_member, one.buyer_member)
    )


def after_one_off_match(deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
    ends = rules.has_rule("epidemic_rules") and not rules.has_rule("epidemic_replacement")
    area = stock.in_epidemic(rules.code.product.code, day) if ends else {}
    if affected := [one for one in deliveries if one.place_id in area]:
        _terminate(affected, rules, day)


@EPIDEMICS.transition(
    "lift",
    Text("Lift the area"),
    done=Text("Business resumes on the next trading day."),
    actors="exchange_id",
    states=[Epidemic.State.IN_FORCE],
    any_hour=True,
)
def lift(epidemic: Epidemic, act: Act) -> None:
    epidemic.resumes_on = act.moment.rulebook.calendar.add_trading_days(act.today, 1)
    text = Text("The area is lifted. Business resumes on {day}.", day=epidemic.resumes_on)
    operators = set(epidemic.places.values_list("operator", flat=True))
    cases.move(act.by, epidemic, Epidemic.State.LIFTED, text, tell=operators)
