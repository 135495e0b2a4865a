"""The exchange's test of eggs that were handed over just before an epidemic was declared (DCE 2013 139)."""

from collections.abc import Iterator

from delivery.models import Deferral
from delivery.processes.eggs import deferrals
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal.core import cases, hours
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.web.fields import Agency
from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput
from rulebook.text import Text
from rulebook.working import Worked
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import terms_of
from warehouses.inspection import inspections
from warehouses.models import Inspection

ARTICLE = "DCE 2013 139"


def _subject(row: Deferral) -> str:
    """Give the test's to-do a subject of its own, because an objection ends the to-dos of the row itself."""
    return f"{row.number} test"


def call_for_test(row: Deferral, rules: ContractRules, moment: hours.Moment) -> Iterator[Text]:
    """Hold the eggs that are still in store for a test, if the buyer could still object."""
    load_out = deferrals.load_out_of(row)
    last_day = rules.days_after(row.delivery.handover_day, "objection_trading_days")
    if not load_out or row.untested_lots or moment.business_day > last_day:
        return
    others = sum(one.untested_lots for one in deferrals.behind(load_out, *deferrals.UNSETTLED))
    row.untested_lots = min(row.lots, int(load_out.left // rules.quantity(1)) - others)
    if row.untested_lots <= 0 or row.failed_lots == row.lots:
        return
    row.save()
    day = deferrals.postpone(row.delivery, rules, "retest_trading_days")
    text = Text(
        "{lots} lots of {number} are tested for hygiene by {day}, at the seller's cost.",
        lots=row.untested_lots,
        number=row.delivery.number,
        day=day,
    )
    held = deferrals.payment(row, rules).result
    order = cases.todo(
        row,
        row.exchange_id,
        "test",
        Text("Order the hygiene test for {number}", number=row.delivery.number),
        Text("The payment of {amount} yuan stays held, and the eggs cannot leave.", amount=held),
        rules.moment(rules.calendar.add_trading_days(moment.business_day, 1)),
        amount=held,
    )
    order.subject = _subject(row)
    cases.note(None, row, "epidemic", text, order, tell=row.sides)
    yield text


def _indicators(deferral: Deferral, act: Act) -> list[str]:
    standard = standard_of(act.rules, terms=terms_of(deferral.number))
    return [code for code, one in standard.items() if one.hygiene]


def _has_indicators(deferral: Deferral, act: Act) -> None:
    if not _indicators(deferral, act):
        raise MissingInput(Text("The standard has no hygiene indicator yet. Enter it under Reference data."))


@deferrals.DEFERRALS.transition(
    "test",
    Text("Order the hygiene test"),
    done=Text("The agency has the job."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    unless={lambda row: not row.untested_lots: Text("No eggs of this delivery await a hygiene test.")},
    conditions=[_has_indicators],
)
def order_test(deferral: Deferral, act: Act, *, agency: Agency) -> Inspection:
    inspections.cancel([deferral.number], but=deferral.report)
    cases.close_deadlines([_subject(deferral)])
    deferral.test = inspections.order(
        act.by,
        deferral,
        act.rules,
        agency,
        Inspection.Purpose.HANDOVER,
        act.rules.quantity(deferral.untested_lots),
        act.today,
        due_day=max(deferral.delivery.pay_day or act.today, act.today),
        indicators=_indicators(deferral, act),
    )
    deferral.save()
    return deferral.test


@inspections.on_report(Deferral)
def _take_report(row: Deferral, inspection: Inspection, filing: inspections.Filing) -> None:
    if inspection.pk == row.test_id:
        _take_test_result(row, inspection, filing.moment)
    elif row.state == Deferral.State.REPLACING:
        deferrals.take_replacement_report(row, inspection)


def _take_test_result(row: Deferral, inspection: Inspection, moment: hours.Moment) -> None:
    fee = Worked.of(
        inspection.fee, Text("The seller bears the test: {amount}", amount=inspection.fee), article=ARTICLE
    )
    journal = Journal(row.exchange_id, moment.business_day)
    agency = Purse(Pot.FUNDS, inspection.inspector_id)
    journal.move(Kind.INSPECTION_FEE, Purse.of(row.owner_id), agency, fee, row.delivery.number)
    journal.post()
    tested = row.untested_lots
    row.untested_lots = 0
    if inspection.deliverable:
        row.save()
        cases.note(None, row, "tested", Text("The eggs passed the hygiene test."), tell=row.sides)
    else:
        row.failed_lots = max(row.failed_lots, tested)
        text = Text("{lots} lots failed on hygiene.", lots=row.failed_lots)
        deferrals.ask_replacement(row, moment.rulebook.agreed(row.delivery), text, row.delivery.pay_day)
