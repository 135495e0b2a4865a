"""ZCE's invoices (78 and 95). The sugar pays 548,000, retains 109,600 and is due on 2019-09-18."""

import pytest

from rulebook.contracts import rules_for
from tests.world import DETAILS
from tests.zce.test_delivery import sold, sugar_world

pytestmark = pytest.mark.django_db


def test_no_details_free_the_retention_even_if_an_invoice_was_passed():
    world = sold(sugar_world())
    assert world.todos("0002", "invoice_details")[0].amount == 109_600
    rejected = world.invoice("D000001", 548_000, confirm=False)
    world.at("2019-09-16 10:00").post("0002", f"invoices/{rejected}/reject/", reason="Wrong name")
    number = world.invoice("D000001", 548_000, "25000002", confirm=False)
    assert world.at("2019-09-18 14:59").moved("retention_release") == 0
    assert world.at("2019-09-18 15:00").moved("retention_release") == 109_600
    assert (world.get("0001", f"invoices/{number}/")["status"], world.audit()) == ("unanswered", [])
    assert "no invoice details" in str(world.todos("0002", "invoice_ended")[0].title)


def test_a_rejection_after_the_tenth_day_brings_no_penalty():
    world = sold(sugar_world())
    world.post("0002", "billings/D000001/details/", **DETAILS)
    number = world.at("2019-09-18 10:00").invoice("D000001", 548_000, confirm=False)
    world.at("2019-09-30 10:00").post("0002", f"invoices/{number}/reject/", reason="Wrong bank")
    world.invoice("D000001", 548_000, "25000002")
    world.at("2019-09-30 15:00")
    # The buyer's two days include the day of receipt, so one late day is left, at 274.
    assert (world.moved("late_fee"), world.moved("vat_compensation")) == (274, 0)


@pytest.mark.parametrize(
    ("contract", "article"), [("TA1909", "ZCE 74"), ("OI1909", "ZCE 74"), ("SR1909", "ZCE 72")]
)
def test_the_deadlines_of_an_intention_cite_the_products_own_article(contract, article):
    assert rules_for(contract).parameter("declaration_deadline").article == article
