"""A member that deposits what Cash due says has enough."""

from decimal import Decimal

import pytest

from tests.support.pages import signed_in
from tests.support.port import Port
from tests.support.world import B1, B2, CORN, S1, World

pytestmark = pytest.mark.django_db


def cash_due(world, member):
    (due,) = world.get(member, "cash-due/")
    return due


@pytest.fixture
def stored():
    """Both members hold corn whose storage is paid to 04-20. May's first close is on 05-06, its third on 05-08."""
    world = World("2025-04-21 09:00")
    world.place("W1", "c")
    for owner, lots in ((S1, 30), (B2, 10)):
        world.account(owner)
        fields = {"product": "c", "place": "W1", "lots": lots, "storage_paid_through": "2025-04-20"}
        world.post("DCE", "receipts/", owner=owner, **fields)
    world.positions("2025-04-30", "c2505", *CORN)
    world.quotes("c2505", 2330, "2025-04-30", "2025-05-06", "2025-05-07")
    return world.at("2025-05-06 09:00")


@pytest.mark.slow
def test_storage_is_due_before_it_is_billed_and_a_seller_is_told_of_it(stored):
    # 300 t for the last ten days of April, at 0.50.
    for time in ("2025-05-06 09:00", "2025-05-08 09:00"):
        due = cash_due(stored.at(time), "0001")
        assert [(one["day"], one["amount"]) for one in due["charges"]] == [("2025-05-08", "1500.00")]
        assert (due["due"], due["to_deposit"], due["bills"]) == ("1500.00", "1500.00", [])
    page = signed_in("0001").get("/cash/").text
    assert "Storage up to 2025-04-30" in page and "Nothing is due" not in page
    stored.deposit("0001", 1500)
    assert (stored.at("2025-05-08 16:00").funds("0001"), cash_due(stored, "0001")["due"]) == (0, "0.00")


def test_a_buyer_that_deposits_the_sum_once_does_not_default_on_storage_taken_first(stored):
    stored.at("2025-05-07 09:00").declare(S1, "c2505", "W1", 30)
    assert {one["kind"]: one["amount"] for one in cash_due(stored, "0001")["charges"]}[
        "Commission"
    ] == "300.00"
    due = cash_due(stored.at("2025-05-07 16:00"), "0002")
    # 699,000 less the advance of 139,800, the commission of 300 that it already owes, and 500 of storage on 05-08.
    assert due["to_deposit"] == "560000.00"
    stored.deposit("0002", Decimal(due["to_deposit"]))
    stored.at("2025-05-09 16:00")
    assert (stored.get("0002", "defaults/"), stored.funds("0002"), stored.audit()) == ([], 0, [])


def test_long_positions_not_yet_matched_are_estimated_apart(corn):
    due = cash_due(corn, "0002")
    # 23,300 a lot, less a margin of 20%, and 10 of commission.
    assert (due["due"], due["unmatched_estimate"]) == ("0.00", f"{90 * 18_650}.00")
    assert due["unmatched"][0] == {
        "contract": "c2505",
        "account": B1,
        "lots": 30,
        "day": "2025-05-12",
        "amount": "559500.00",
    }
    assert "1,678,500.00" in signed_in("0002").get("/cash/").text
    assert cash_due(corn, "0003")["unmatched"] == []


@pytest.mark.slow
def test_a_bill_of_lading_is_due_at_its_weight_and_premiums_once_they_are_known():
    port = Port().matched().unloading()
    assert "before premiums" in signed_in("0002").get("/cash/").text
    port.check(wet="11000").sign()
    # 10,120 t dry at 900 + 15, less the 20% of 9,000,000 that the buyer has paid in or is about to.
    (bill,) = cash_due(port, "0002")["bills"]
    assert Decimal(bill["owed"]) == 10_120 * 915 - 1_800_000
    assert "before premiums" not in signed_in("0002").get("/cash/").text
