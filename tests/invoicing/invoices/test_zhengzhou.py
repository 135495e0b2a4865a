"""ZCE's invoices (78 and 95). The sugar pays 548,000, retains 109,600 and is due on 2019-09-18."""

from datetime import date
from decimal import Decimal

import pytest

from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal.models import Setting
from rulebook.contracts import rules_for
from tests.support.world import B1, DETAILS, OTHER, S1
from tests.support.zhengzhou import Zhengzhou, sold, sugar_world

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


@pytest.fixture
def pta():
    """Bonded PTA of 1,000,000, which is 200 t at 5,650 less VAT, just after its handover."""
    world = Zhengzhou("2019-09-12 16:00")
    for name in ("import_fees", "import_duty_rate"):
        Setting.objects.create(exchange_id="ZCE", name=name, value="0", since="2019-01-01")
    world.receipts(S1, "TA", "W1", 40, bonded=True)
    world.positions("2019-09-12", "TA1909", (S1, -40, "2019-06-03"), (B1, 40, "2019-06-04"))
    world.ten_quotes("TA1909", 5650, "2019-09-16")
    world.deposit("0002", 1_100_000)
    yield world.at("2019-09-18 16:00")
    assert world.audit() == []


def test_bonded_pta_pays_four_fifths_first_and_the_rest_on_the_invoice(pta):
    assert (pta.moved("proceeds"), pta.moved("retention")) == (800_000, 200_000)
    pta.post("ZCE", f"invoices/{pta.invoice('D000001', 1_000_000, confirm=False)}/confirm/")
    assert pta.at("2019-09-19 15:00").moved("retention_release") == 200_000


@pytest.mark.slow
def test_bonded_pta_that_was_paid_in_full_pays_its_penalty_from_funds(pta):
    # Release 0.1.0 retained nothing.
    journal = Journal("ZCE", date(2019, 9, 18))
    journal.move(
        Kind.REFUND, Purse.of(S1, Pot.RETENTION, "D000001"), Purse.of(S1), Decimal(200_000), "D000001"
    )
    journal.post()
    pta.at("2019-10-08 15:00")
    assert [pta.moved(kind) for kind in ("top_up", "vat_compensation", "retention_release")] == [
        130_000,
        130_000,
        0,
    ]


def test_a_transfer_of_bonded_pta_is_paid_in_full_because_its_invoice_came_first(pta):
    pta.account(OTHER)
    pta.quotes("TA1910", 5650, "2019-09-18")
    pta.at("2019-09-19 10:00").deposit("0003", 25_000)
    before, goods = pta.funds("0002"), {"product": "TA", "place": "W1:bonded", "lots": 1, "price": "5000"}
    number = pta.post("0002", "transfers/bonded/", **goods, owner=B1, buyer=OTHER, serial="19000009")[
        "number"
    ]
    pta.post("0003", f"transfers/{number}/accept/")
    pta.post("ZCE", f"transfers/{number}/approve/")
    assert pta.funds("0002") - before == 25_000
