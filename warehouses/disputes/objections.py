"""Raising a dispute. Each kind has its own window and its own advance."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django.core.files import File
from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _

from invoicing.funds import funds
from invoicing.ledger.journal import Purse
from invoicing.models import Kind, Pot
from portal.core import cases, hours, slips, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models import Party, User
from portal.models.base import phrase
from portal.web.fields import (
    AgencyField,
    DayField,
    attachment_field,
)
from rulebook import grading, standards
from rulebook.calendar import ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import Worked
from warehouses.disputes import doubts, windows
from warehouses.disputes.fields import Application, Contact, Grounds
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import keep_terms, rules_of
from warehouses.load_out import consignments, disputed
from warehouses.load_out.workflows import LOAD_OUTS, PICKUPS
from warehouses.models import Dispute, Inspection, LoadOut, OfGoods, Pickup

# Sent with the `moment` and a `dispute` that is about to be saved. A receiver may name its other side.
filing = Signal()
# In place of a report's number, it names the goods that were registered without one.
NO_REPORT = "NONE"
_FILED = Text("The dispute is filed.")


def while_undecided(dispute: Dispute) -> Text:
    """Say what it costs when whoever must act on a dispute does not."""
    if dispute.kind == Dispute.Kind.DELAY:
        return Text("The owner gets no compensation, and can be charged a late fee for those days.")
    if not dispute.load_out_id:
        held = Text("The handover cannot be confirmed, so the seller is not paid.")
    elif dispute.kind == Dispute.Kind.BRAND:
        held = Text("The goods cannot be loaded out.")
    elif dispute.kind == Dispute.Kind.MOISTURE:
        held = Text("The pick-up cannot be confirmed, and the next one cannot start.")
    else:
        held = Text("The quality stays in dispute.")
    return Text("{held} The advance of {amount} yuan stays held.", held=held, amount=dispute.advance)


def file_dispute(
    by: User,
    case: OfGoods,
    moment: hours.Moment,
    kind: str,
    advance: str,
    file: "File[bytes] | None",
    **fields: Any,
) -> Dispute:
    rules = rules_of(case, moment.rulebook)
    dispute = Dispute(**Dispute.within(case) | fields, kind=kind, day=moment.today)
    if isinstance(case, LoadOut):
        dispute.load_out = case
    cost = rules.parameter(advance) if advance else None
    if cost:
        dispute.advance = round(cost.value, 2)
    if file:
        dispute.attach(file)
    filing.send(Dispute, dispute=dispute, moment=moment)
    dispute.save()
    # Its inspection goes by the same figures as the dispute.
    keep_terms([case.number, dispute.number], rules)
    if cost:
        amount = Worked.of(
            dispute.advance, Text("The owner advances the costs: {amount}", amount=dispute.advance), cost
        )
        funds.hold(
            dispute,
            Purse.of(dispute.owner_id, Pot.SECURITY, dispute.number),
            Kind.DISPUTE_ADVANCE,
            amount,
            moment.business_day,
        )
    what = Text("{kind} on {number}", kind=phrase(Dispute.Kind(kind).label), number=case.number)
    due_at = rules.day_end(rules.period_end(moment.today, "answer_period"))
    if dispute.result_by:
        due_at = min(due_at, rules.moment(rules.calendar.add_trading_days(moment.today, 1)))
    # The two sides choose a moisture test's agency if they can agree. All else goes to the exchange.
    decider = dispute.operator if dispute.agency_id else dispute.exchange_id
    review = cases.todo(
        dispute,
        decider,
        "page",
        Text("Answer: {dispute}", dispute=what),
        while_undecided(dispute),
        due_at,
        amount=dispute.advance or None,
    )
    cases.note(
        by,
        dispute,
        "dispute_filed",
        what,
        review,
        tell={dispute.operator, dispute.other_side_id or decider} - {decider},
    )
    cases.note(by, case, "dispute_filed", Text("{number}: {news}", number=dispute.number, news=what))
    return dispute


def require_indicators(
    rules: ContractRules, indicators: list[str], standard: grading.Standard | None = None
) -> None:
    standard = standard_of(rules, standards.BOARD) if standard is None else standard
    grading.require_quality_limits(rules, standard)
    if not indicators or set(indicators) - set(standard):
        raise Refusal(
            Text("Name indicators of the standard: {known}.", known=", ".join(standard)), field="indicators"
        )
    for code in indicators:
        if not set(shares := standard[code].shares) <= set(indicators):
            text = Text("These shares are measured together: {codes}.", codes=", ".join(shares))
            raise Refusal(text, field="indicators")


def has_unreported_goods(load_out: LoadOut) -> bool:
    """Tell whether some goods have no report. A factory's certificate, once it is filed, covers them all."""
    certified = load_out.certificate and load_out.certificate.state == Inspection.State.REPORTED
    return not certified and bool(disputed.receipts_under(load_out, None))


def _first_report(load_out: LoadOut, chosen: str) -> Inspection | None:
    reports = {one.number: one for one in consignments.first_reports(load_out)}
    if chosen.upper() == NO_REPORT and has_unreported_goods(load_out):
        return None
    if chosen.upper() not in reports and (chosen or len(reports) > 1):
        text = Text(
            "Name the report that you dispute. These goods have: {numbers}.",
            numbers=", ".join([*reports, *([NO_REPORT] if has_unreported_goods(load_out) else [])]) or "—",
        )
        raise Refusal(text, field="report")
    return reports.get(chosen.upper()) or next(iter(reports.values()), None)


@LOAD_OUTS.transition(
    "reinspection",
    Text("Ask for a re-inspection"),
    intro=Text(
        "Try to settle with the warehouse first. You advance the costs, and whoever is found wrong bears them."
    ),
    done=_FILED,
    actors="member",
    conditions=[windows.require_may_reinspect],
)
def ask_reinspection(
    load_out: LoadOut,
    act: Act,
    *,
    sealed_on: date | None,
    report: str,
    indicators: list[str],
    quantity: Decimal,
    grounds: Grounds,
    contact: Contact,
    file: Application,
) -> Dispute:
    """Dispute the samples sealed on a day, or goods still in a storage warehouse (Iron Ore 43-46, LPG 32)."""
    rules = act.rules
    period = windows.reinspection_period(load_out, of_samples=bool(sealed_on))
    if sealed_on and not windows.goes_by_samples(load_out, rules):
        text = Text("Only goods that have not been loaded out can be re-inspected.")
        raise Refusal(text, article="DCE 2013 134", field="sealed_on")
    if sealed_on or load_out.place.is_factory:
        if not sealed_on or not load_out.samples.filter(day=sealed_on).exists():
            days = ", ".join(sorted({str(day) for day in load_out.samples.values_list("day", flat=True)}))
            text = (
                Text("Give a day on which samples were sealed: {days}.", days=days)
                if days
                else Text("No samples were sealed, so the quality counts as accepted.")
            )
            raise Refusal(text, article=rules.parameter(period).article, field="sealed_on")
        sampled = load_out.pickups.filter(pk__in=load_out.samples.filter(day=sealed_on).values("pickup"))
        most = sum((pickup.quantity for pickup in sampled), Decimal(0))
    else:
        most = load_out.left if load_out.state == LoadOut.State.OPEN else Decimal(0)
    windows.require_in_time(rules, period, sealed_on or load_out.day, act.today)
    if rules.has_rule("objections_end_at_close"):
        act.moment.require_before(
            rules.moment(rules.period_end(sealed_on or load_out.day, period)), "DCE 2013 134"
        )
    if rules.has_rule("reinspection_in_whole_units") and quantity % rules.quantity(rules.unit_lots):
        text = Text(
            "Give whole delivery units of {size}.", size=load_out.with_unit(rules.quantity(rules.unit_lots))
        )
        raise Refusal(text, article="DCE 2013 134", field="quantity")
    if not 0 < quantity <= most:
        raise Refusal(
            Text("At most {most} {unit} can be re-inspected this way.", most=trimmed(most), unit=rules.unit),
            field="quantity",
        )
    standard = windows.standard_going_out(load_out, rules)
    require_indicators(rules, indicators, standard)
    first = _first_report(load_out, report)
    windows.require_first(load_out, Dispute.Kind.QUALITY, first_day=sealed_on, first_report=first)
    fields = {"first_day": sealed_on, "first_report": first, "indicators": list(dict.fromkeys(indicators))}
    covered = disputed.quantity_under(load_out, first, rules) + load_out.addition
    dispute = file_dispute(
        act.by,
        load_out,
        act.moment,
        Dispute.Kind.QUALITY,
        "inspection_advance",
        file,
        quantity=min(quantity, covered),
        grounds=grounds,
        contact=contact,
        **fields,
    )
    slips.query(dispute, doubts.of_reinspection(dispute, load_out, quantity, standard))
    return dispute


@PICKUPS.transition(
    "moisture-objection",
    Text("Object to the moisture"),
    intro=Text("An agency tests on site, at your cost, and its result decides the weight."),
    done=_FILED,
    permission=Permission.OWN_GOODS,
    actors="member",
    states=[Pickup.State.LOADED],
    conditions=[windows.require_may_object],
)
def object_to_moisture(
    pickup: Pickup,
    act: Act,
    *,
    grounds: Grounds,
    agency: Annotated[
        Party | None,
        AgencyField(
            required=False, help_text=_("One to propose to the warehouse. Otherwise the exchange chooses.")
        ),
    ],
) -> Dispute:
    """Ask for a test of the pick-up's moisture (Iron Ore 44, DCE 2013 97 and 107)."""
    todos.close("page", [pickup.number])
    return file_dispute(
        act.by,
        pickup.load_out,
        act.moment,
        Dispute.Kind.MOISTURE,
        "inspection_advance",
        None,
        pickup=pickup,
        agency=agency,
        indicators=[grading.MOISTURE],
        quantity=pickup.quantity,
        grounds=grounds,
    )


@LOAD_OUTS.transition(
    "brand-dispute",
    Text("Dispute the brand"),
    intro=Text(
        "Say what is wrong with the documents, the quality, or the look of the goods. Loading stops until the ruling."
    ),
    done=_FILED,
    actors="member",
    conditions=[windows.require_may_dispute_brand],
)
def dispute_brand(
    load_out: LoadOut, act: Act, *, grounds: Grounds, contact: Contact, file: Application
) -> Dispute:
    """Dispute the brand of the goods that are still in the warehouse (Iron Ore 41 and 81)."""
    fields = {"quantity": load_out.left, "grounds": grounds, "contact": contact}
    return file_dispute(act.by, load_out, act.moment, Dispute.Kind.BRAND, "brand_dispute_fee", file, **fields)


@LOAD_OUTS.transition(
    "delay-claim",
    Text("Claim for late consignment"),
    intro=Text("Give the days on which your trucks were ready and the factory did not keep its daily speed."),
    done=_FILED,
    actors="member",
    states=[LoadOut.State.OPEN, LoadOut.State.COMPLETE],
    conditions=[windows.require_may_claim],
)
def claim_delay(
    load_out: LoadOut,
    act: Act,
    *,
    first_day: Annotated[date, DayField(label=_("First day"))],
    last_day: Annotated[date, DayField(label=_("Last day"))],
    grounds: Grounds,
    file: Annotated["File[bytes] | None", attachment_field(required=False)],
) -> Dispute:
    """Claim that the owner was ready on these days, and the factory did not keep its speed (Iron Ore 50-51)."""
    latest = load_out.finished_on or act.today - ONE_DAY
    if not load_out.day <= first_day <= last_day <= latest:
        raise Refusal(
            Text("The days must lie from {first} to {last}.", first=load_out.day, last=latest),
            field="last_day",
        )
    if first_day > act.rules.period_end(load_out.day, "factory_liability_period"):
        windows.require_liable(load_out, act.rules, first_day)
    windows.require_first(load_out, Dispute.Kind.DELAY, first_day__lte=last_day, last_day__gte=first_day)
    fields = {"first_day": first_day, "last_day": last_day, "quantity": load_out.quantity, "grounds": grounds}
    dispute = file_dispute(act.by, load_out, act.moment, Dispute.Kind.DELAY, "", file, **fields)
    slips.query(dispute, doubts.of_claim(dispute, load_out, act.rules, act.today))
    return dispute
