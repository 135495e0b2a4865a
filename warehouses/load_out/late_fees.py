"""Charging an owner's late pick-up at a factory, once the load-out has ended (Iron Ore 47-49, LPG 33-35)."""

from datetime import date

from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal.core import cases, todos
from portal.core.rules import Rulebook
from rulebook.errors import MissingParameter
from rulebook.text import Text
from rulebook.working import Worked
from warehouses.goods.terms import rules_of
from warehouses.load_out import consignments
from warehouses.models import Dispute, LoadOut
from warehouses.receipts.storage import missing_rate


def charge(exchange: str, rulebook: Rulebook, day: date) -> int:
    """Charge the late fees that are due. A claim against the factory holds one back, or lowers it once upheld."""
    claimed = Dispute.objects.filter(kind=Dispute.Kind.DELAY, state__in=Dispute.UNDECIDED).values("load_out")
    due = LoadOut.objects.filter(exchange=exchange, late_fee_due=True, finished_on__lte=day)
    charged = 0
    for load_out in due.exclude(pk__in=claimed).select_related("place").order_by("pk"):
        rules = rules_of(load_out, rulebook)
        try:
            fee = consignments.late_fee(load_out, rules, day)
        except MissingParameter as missing:
            todos.open_all([missing_rate(rules, "late_fee_rate", load_out.number, missing, day)])
            continue
        todos.close("late_fee_rate", [load_out.number])
        owner = Purse.of(load_out.owner_id)
        factory = Purse(Pot.FUNDS, load_out.operator)
        more = fee.result - load_out.late_fee
        load_out.late_fee = fee.result
        load_out.late_fee_working = fee.working
        load_out.late_fee_due = False
        load_out.save()
        if not more:
            continue
        amount = Worked(abs(more), fee.working)
        journal = Journal(exchange, day)
        if more > 0:
            journal.move(Kind.LATE_FEE, owner, factory, amount, load_out.number)
            text = Text(
                "The owner paid the factory a late fee of {amount} yuan for falling behind with the pick-up.",
                amount=more,
            )
        else:
            journal.move(Kind.LATE_FEE_REFUND, factory, owner, amount, load_out.number)
            text = Text(
                "The factory gave back {amount} yuan of the late fee, which now comes to {fee} yuan.",
                amount=-more,
                fee=fee.result,
            )
        journal.post()
        cases.note(None, load_out, "late_fee", text, tell=[load_out.member, load_out.operator])
        charged += 1
    return charged
