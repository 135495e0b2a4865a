from decimal import Decimal

import pytest

from invoicing.models import Leg
from tests.support.depot import Depot
from tests.support.pages import signed_in
from tests.support.world import B1, OTHER, S1

CORN = {"owner": S1, "product": "c", "place": "W1"}


def transfer(depot, lots, buyer=B1, **goods):
    depot.account(buyer)
    return "transfers/" + depot.act("0001", "transfers", **CORN | goods, lots=lots, buyer=buyer)["number"]


def storage_paid():
    legs = Leg.objects.filter(entry__kind="storage", amount__lt=0)
    return sorted((str(leg.day), leg.account_id, -leg.amount) for leg in legs)


def test_a_transfer_needs_the_buyers_answer_and_lapses_without_it(depot):
    depot.receipts(S1, "c", "W1", 30)
    first, second, third = (transfer(depot, 10) for _ in range(3))
    assert "0 free lots" in depot.refused("0001", "transfers", **CORN, lots=1, buyer=B1)
    assert "Only 0002" in depot.refused("0001", f"{first}/accept")
    depot.act("0002", f"{first}/accept")
    depot.act("0002", f"{second}/decline", reason="Not agreed")
    assert depot.holdings() == {B1: 10, S1: 10, f"{S1} frozen": 10}
    assert depot.at("2025-05-12 15:00").row(third)["state"] == "lapsed"
    assert depot.holdings() == {B1: 10, S1: 20}


def test_what_its_owner_took_back_reads_withdrawn(depot):
    depot.receipts(S1, "c", "W1", 30)
    withdrawn, declined = transfer(depot, 10), transfer(depot, 10)
    hold = "holds/" + depot.act("0001", "holds", **CORN, lots=10, kind="margin")["number"]
    depot.act("0001", f"{withdrawn}/decline", reason="A slip")
    depot.act("0002", f"{declined}/decline", reason="Not agreed")
    depot.act("0001", f"{hold}/ask-release")
    for route, status in ((withdrawn, "Withdrawn"), (declined, "Declined"), (hold, "Withdrawn")):
        assert f">{status}</span>" in signed_in("0001").get(f"/{route}/").text


def test_a_holder_sees_the_whole_chain_of_title_without_other_firms_clients(depot):
    depot.receipts(S1, "c", "W1", 30)
    depot.act("0002", f"{transfer(depot, 10)}/accept")
    depot.deregister("c", "W1", 10, B1)
    history = f"receipts/{depot.get('0002', 'receipts/')[0]['number']}/history"
    assert [(one["kind"], one["owner"]) for one in depot.row(history, "0002")] == [
        ("registered", ""),
        ("frozen", ""),
        ("transferred", B1),
        ("deregistered", B1),
    ]
    assert depot.row(history)[0]["owner"] == S1


def test_lpg_changes_hands_only_between_clients_with_valid_certificates(depot):
    depot.receipts(S1, "pg", "F1", 5)
    depot.account(B1)
    depot.account(OTHER, "individual")
    gas = {"owner": S1, "product": "pg", "place": "F1", "lots": 5}
    assert f"{S1} has no valid" in depot.refused("0001", "transfers", **gas, buyer=B1)
    depot.certify(S1)
    assert "individual" in depot.refused("0001", "transfers", **gas, buyer=OTHER)
    route = transfer(depot, **gas)
    depot.certify(B1, until="2025-05-08")
    assert f"{B1} has no valid" in depot.at("2025-05-09 09:00").refused("0002", f"{route}/accept")
    depot.certify(B1)
    depot.act("0002", f"{route}/accept")
    assert depot.holdings() == {B1: 5}


def test_held_receipts_cannot_be_used_until_the_exchange_releases_them(depot):
    depot.receipts(S1, "c", "W1", 10)
    batch = depot.receipts(S1, "c", "W1", 10)["batch"]
    assert "Name the lender" in depot.refused("0001", "holds", **CORN, lots=10, kind="pledge")
    pledge = depot.act(
        "0001", "holds", **CORN, lots=10, kind="pledge", beneficiary="Example Bank", batch=batch
    )["number"]
    assert depot.get("0001", f"receipts/?held_for={pledge}")[0]["batch"] == batch
    depot.act("DCE", f"holds/{pledge}/approve")
    order = depot.act("DCE", "holds/order", **CORN, lots=10, beneficiary="Example Court 1")["number"]
    assert "0 free lots" in depot.refused("0001", "load-outs", **CORN, lots=1)
    assert "role" in depot.refused("0001", f"holds/{order}/release")
    depot.act("0001", f"holds/{pledge}/ask-release")
    assert depot.act("DCE", f"holds/{pledge}/reject", reason="The bank objects")["state"] == "open"
    depot.act("DCE", f"holds/{pledge}/release")
    assert depot.holdings() == {S1: 10, f"{S1} frozen": 10}


def test_margin_is_valued_at_the_last_close_of_the_nearest_month(depot):
    depot.receipts(S1, "c", "W1", 10)
    depot.act(
        "DCE", "holds/" + depot.act("0001", "holds", **CORN, lots=10, kind="margin")["number"] + "/approve"
    )
    assert depot.get("0001", "margin-values/")[0]["value"] is None
    depot.quotes("c2507", 2400, "2025-05-07", "2025-05-08")
    depot.quotes("c2505", 2300, "2025-05-07")
    depot.quotes("c2505", 2330, "2025-05-08")
    assert depot.get("0001", "margin-values/")[0]["value"] == "184000.00"
    assert depot.at("2025-05-08 15:00").get("0001", "margin-values/")[0]["value"] == "186400.00"


def test_storage_follows_the_holder_and_the_rate_and_is_passed_on_against_the_invoice(depot):
    depot.receipts(S1, "c", "W1", 30)
    depot.setting("c", "storage_fee", "0.70", since="2025-05-27")
    depot.at("2025-05-20 10:00").act("0002", f"{transfer(depot, 10)}/accept")
    depot.at("2025-05-28 10:00").deregister("c", "W1", 10, B1)
    # The seller: 100 t for 12 days at 0.60, and 200 t for 18 days at 0.60 and 5 at 0.80.
    # The buyer: 100 t for 6 days at 0.60 and 2 at 0.80.
    (todo,) = depot.at("2025-06-04 16:00").todos("0001", "pay_storage")
    assert (todo.amount, storage_paid()) == (3680, [])
    depot.at("2025-06-06 09:00")
    assert storage_paid() == [("2025-06-05", S1, 3680), ("2025-06-05", B1, 520)]
    assert depot.todos("0002", "debt") and not depot.todos("0001", "pay_storage")
    bill = "storage-bills/" + depot.get("WH1", "storage-bills/")[0]["number"]
    assert "cannot be done now" in depot.refused("DCE", f"{bill}/pay")
    depot.act("WH1", f"{bill}/invoice", serial="25000001")
    depot.act("DCE", f"{bill}/reject", reason="Wrong payer")
    depot.act("WH1", f"{bill}/invoice", serial="25000002")
    depot.act("DCE", f"{bill}/pay")
    assert depot.funds("WH1") == 4200
    assert [one["owner"] for one in depot.get("0002", "storage-charges/")] == [B1]
    depot.at("2025-07-03 16:00")
    assert storage_paid()[2:] == [("2025-07-03", S1, 4800)]


@pytest.mark.slow
def test_a_product_without_a_storage_rate_waits_alone_and_catches_up(depot):
    depot.receipts(S1, "c", "W1", 1)
    depot.receipts(S1, "pg", "F1", 1)
    (todo,) = depot.at("2025-06-06 09:00").todos("DCE", "storage_rate")
    assert "storage_fee" in str(todo.title) and depot.moved("storage") == Decimal("138")
    depot.setting("pg", "storage_fee", "1")
    assert depot.at("2025-06-06 15:00").moved("storage") == 138 + 20 * 23
    assert not depot.todos("DCE", "storage_rate")


@pytest.mark.django_db
def test_receipts_expire_in_march_after_a_warning_and_a_pledge_only_delays_it():
    depot = Depot("2025-02-26 09:00")
    depot.setting("pg", "storage_fee", "0")
    gas = {"owner": S1, "product": "pg", "place": "F1", "lots": 2}
    depot.receipts(S1, "i", "W1", 100)
    depot.receipts(S1, "pg", "F1", 10)
    pledge = depot.act("0001", "holds", **gas, kind="pledge", beneficiary="Example Bank")["number"]
    margin = depot.act("0001", "holds", **gas, kind="margin")["number"]
    for hold in (pledge, margin):
        depot.act("DCE", f"holds/{hold}/approve")
    assert not depot.at("2025-02-28 16:00").todos("0001", "expiry")
    due = {
        todo.subject: str(todo.due_at.date()) for todo in depot.at("2025-03-31 09:00").todos("0001", "expiry")
    }
    offered = transfer(depot, 100, product="i")
    assert due == {"DCE i 2025-03-31": "2025-03-28", "DCE pg 2025-03-31": "2025-03-31"}
    depot.at("2025-03-31 16:00").receipts(S1, "pg", "F1", 1)
    assert sorted((one["product"], one["lots"]) for one in depot.get("0001", "load-outs/")) == [
        ("i", 100),
        ("pg", 8),
    ]
    assert depot.row(offered)["state"] == "lapsed"
    depot.act("DCE", f"holds/{pledge}/release")
    assert "1 free lots" in depot.refused("0001", "holds", **gas, kind="margin")
    assert depot.at("2025-04-01 16:00").get("0001", "load-outs/")[0]["lots"] == 2
    assert depot.holdings()[S1] == 1 and depot.audit() == []


@pytest.mark.slow
def test_the_public_report_gives_each_days_stock_and_change(depot):
    depot.receipts(S1, "c", "W1", 30)
    depot.at("2025-05-09 10:00").deregister("c", "W1", 10)
    depot.at("2025-05-12 10:00").deregister("c", "W1", 20)
    report = depot.at("2025-05-13 16:00").get(None, "public/receipt-report/")
    assert [(one["day"][5:], one["lots"], one["change"]) for one in report] == [
        ("05-12", 0, -20),
        ("05-09", 20, -10),
        ("05-08", 30, 30),
    ]
