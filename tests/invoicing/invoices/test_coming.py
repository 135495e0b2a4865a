"""What the coming closes will take from a member's funds, and the grace of a bonded invoice."""

from datetime import date
from decimal import Decimal

import pytest

from invoicing.invoices.coming import charges_to_funds
from invoicing.models import Entry
from portal.core import clock
from portal.core.rules import Rulebook
from tests.support.billing import TERMS
from tests.support.bond import bonded_yard, deliver, sellers_invoice
from tests.support.world import S1


@pytest.fixture
def yard(db):
    depot = bonded_yard()
    yield depot
    assert depot.audit() == []


def coming(member, through):
    return charges_to_funds("DCE", member, Rulebook(clock.today()), date.fromisoformat(through))


def agree(world, **terms):
    number = world.post("0001", "billings/D000001/terms/", **TERMS | terms)["number"]
    world.post("0002", f"invoice-terms/{number}/accept/")


@pytest.mark.slow
def test_only_charges_beyond_the_retention_come_from_funds(matched):
    agree(matched.at("2025-05-13 09:00"), due_day="2025-05-19", daily_rate="0.01")
    foreseen = coming("0001", "2025-06-30")
    # 30 days at 6,990 and VAT of 57,715.60, less the 139,800 retained, which last for 20 days.
    assert sum(one.amount for one in foreseen) == Decimal("127615.60")
    assert (foreseen[0].day, foreseen[-1].kind.template) == (date(2025, 6, 9), "VAT compensation")
    matched.at("2025-06-19 15:00")
    taken = Entry.objects.filter(kind="top_up").order_by("pk").values_list("day", "subject", "amount")
    assert [(one.day, one.subject, one.amount) for one in foreseen] == list(taken)


@pytest.mark.slow
def test_a_buyer_will_give_back_the_fees_that_new_terms_undo(matched):
    agree(matched.at("2025-05-22 09:00"))
    assert [(str(one.day), one.amount) for one in coming("0002", "2025-05-23")] == [("2025-05-22", 699)]


@pytest.mark.slow
def test_a_bonded_withholding_is_foreseen_and_a_late_rejection_puts_it_off(yard):
    deliver(yard)
    assert coming("0001", "2025-05-20") == coming("0002", "2025-06-30") == []
    assert [(str(one.day), one.account, one.amount) for one in coming("0001", "2025-06-30")] == [
        ("2025-05-21", S1, 352_345)
    ]
    invoice = sellers_invoice(yard)
    assert coming("0001", "2025-06-30") == []
    # The answer was due on 05-14, so the grace is nine days longer.
    yard.at("2025-05-23 09:00").act("DCE", f"{invoice}/reject", reason="Wrong name")
    assert [str(one.day) for one in coming("0001", "2025-06-30")] == ["2025-05-30"]
    assert not yard.at("2025-05-30 14:59").moved("withholding")
    assert yard.at("2025-05-30 15:00").moved("withholding") == 352_345
    assert "352,345.00" in str(yard.todos("0001", "invoice_withheld")[0].title)
