from decimal import Decimal

import pytest

from invoicing.models import Entry
from portal.core.documents import html_of
from portal.models import Document
from tests.support.bond import bonded_yard, deliver, register, sellers_invoice
from tests.support.world import B1, DETAILS, OTHER, S1

BONDED = {"product": "i", "place": "W1:bonded", "lots": 100}


@pytest.fixture
def yard(db):
    depot = bonded_yard()
    yield depot
    assert depot.audit() == []


def statements():
    rows = Document.objects.filter(kind="bonded_statement").order_by("pk")
    return [
        (
            one.party_id,
            str(one.title).split("for ")[1].split()[0],
            one.facts["public"][-1][1]["values"]["value"],
        )
        for one in rows
    ]


def test_receipts_with_different_premiums_are_priced_and_stated_apart(yard):
    register(yard, quality_premium="-11.3")
    deliver(yard, 200)
    assert [(one["premium"], one["payment"]) for one in yard.get("0002", "deliveries/")] == [
        ("-10.0000", "6615000.00"),
        ("33.1900", "7046900.00"),
    ]
    assert statements() == [
        ("0001", "taxation", "7,046,900.00"),
        ("0002", "accounting", "7,046,900.00"),
        ("0001", "taxation", "6,615,000.00"),
        ("0002", "accounting", "6,615,000.00"),
    ]
    assert (yard.moved("proceeds"), yard.moved("retention"), yard.holdings()) == (13_661_900, 0, {B1: 200})


def test_a_one_off_delivery_keeps_the_price_published_on_the_last_trading_day(yard):
    yard.positions("2025-05-07", "i2505", (S1, -100, "2025-03-03"), (B1, 100, "2025-03-03"))
    yard.setting("i", "vat_rate", "0.09", since="2025-05-20")
    (published,) = yard.at("2025-05-20 09:00").get(None, "public/bonded-prices/")
    assert (published["day"], published["price"], published["premiums"][-1]["text"]) == (
        "2025-05-19",
        "671.5000",
        "Example Fines: 13.27",
    )
    yard.act("0001", "contracts/i2505/submit-receipts")
    assert yard.at("2025-05-22 16:00").moved("proceeds") == 7_046_900


def test_the_invoices_run_from_seller_to_exchange_to_buyer(yard):
    invoice = sellers_invoice(deliver(yard))
    assert [[one["leg"] for one in yard.get(user, "billings/")] for user in ("0001", "0002")] == [
        ["to_exchange"],
        ["from_exchange"],
    ]
    assert yard.request("0002", f"{invoice}/confirm/", {}).status_code == 404
    assert "by agreement" in yard.refused(
        "0001", "billings/D000001/terms", due_day="2025-06-30", daily_rate="0", note="x"
    )
    assert "Only DCE" in yard.refused("0002", "billings/D000001-B/invoices", serial="25000002", amount="1")
    yard.act("DCE", f"{invoice}/confirm")
    assert yard.at("2025-05-22 09:00").row("deliveries/D000001")["state"] == "handed_over"
    yard.act("0002", "billings/D000001-B/details", **DETAILS)
    onward = yard.act("DCE", "billings/D000001-B/invoices", serial="25000002", amount="7046900")["number"]
    yard.act("0002", f"invoices/{onward}/confirm")
    assert yard.at("2025-05-22 15:00").row("deliveries/D000001")["state"] == "complete"
    assert {one["kind"] for one in yard.get("DCE", "billings/")} == {"common"} and not yard.moved(
        "withholding"
    )


def test_an_invoice_that_never_comes_costs_the_whole_five_percent_and_no_more(yard):
    before = deliver(yard).funds("0001")
    assert not yard.at("2025-05-21 14:59").moved("withholding")
    assert yard.at("2025-06-20 16:00").moved("late_fee") == Decimal("105703.50")
    assert [(str(one.due_at.date()), one.amount) for one in yard.todos("0001", "invoice_limit")] == [
        ("2025-06-20", 352_345)
    ]
    assert yard.at("2025-06-23 16:00").row("billings/D000001")["state"] == "forfeited"
    assert yard.moved("late_fee") + yard.moved("forfeit") == 352_345 == before - yard.funds("0001") - 20_000


@pytest.mark.slow
def test_an_invoice_rejected_in_time_but_after_the_grace_counts_as_never_passed(yard):
    invoice = sellers_invoice(deliver(yard).at("2025-05-21 10:00"))
    assert not yard.at("2025-05-23 09:00").moved("withholding")
    yard.act("DCE", f"{invoice}/reject", reason="Wrong name")
    yard.act("DCE", f"{sellers_invoice(yard)}/confirm")
    yard.at("2025-05-23 15:00")
    assert [yard.moved(kind) for kind in ("withholding", "late_fee", "withholding_refund")] == [
        352_345,
        Decimal("7046.90"),
        Decimal("345298.10"),
    ]


def sell(yard, owner, buyer, price):
    return yard.request(
        owner[:4],
        "transfers/bonded/",
        {**BONDED, "owner": owner, "buyer": buyer, "price": price, "serial": "25000009"},
    )


def test_a_bonded_transfer_goes_through_the_exchange_within_the_after_tax_limits(yard):
    assert "through the exchange" in yard.refused("0001", "transfers", **BONDED, owner=S1, buyer=B1)
    # 760 ± 6% is 714.5 to 805.5.
    for price in ("630.5", "712"):
        assert "631 to 711.5" in sell(yard, S1, B1, price).text
    route = "transfers/" + sell(yard, S1, B1, "700").json()["number"]
    yard.act("0002", f"{route}/accept")
    yard.act("DCE", f"{route}/reject", reason="No invoice")
    assert (yard.funds("0002"), yard.holdings()) == (15_000_000, {S1: 100})
    route = "transfers/" + sell(yard, S1, B1, "711.5").json()["number"]
    yard.act("0002", f"{route}/accept")
    yard.act("DCE", f"{route}/approve")
    assert (yard.funds("0001"), yard.funds("0002"), yard.holdings()) == (8_446_900, 7_553_100, {B1: 100})
    assert len(statements()) == 2 and yard.todos("DCE", "pass_invoice")


@pytest.mark.parametrize(
    ("purpose", "resold", "issued"), [("import", False, 1), ("export", False, 0), ("import", True, 0)]
)
def test_customs_gets_a_statement_only_on_import_of_receipts_got_by_delivery(yard, purpose, resold, issued):
    deliver(yard).at("2025-05-13 10:00")
    owner = OTHER if resold else B1
    if resold:
        yard.deposit("0003", 8_000_000)
        route = "transfers/" + sell(yard, B1, OTHER, "700").json()["number"]
        yard.act("0003", f"{route}/accept")
        yard.act("DCE", f"{route}/approve")
    assert "will be imported" in yard.refused(owner[:4], "load-outs", **BONDED, owner=owner)
    yard.act(owner[:4], "load-outs", **BONDED, owner=owner, customs=purpose)
    assert all(kind != "customs" for _, kind, _ in statements())
    clearance = yard.act("WH1", "clearances/CU000001/issue-list")
    assert [one for one in statements() if one[1] == "customs"] == [
        ("0002", "customs", "7,046,900.00")
    ] * issued
    assert (clearance["due_day"], bool(yard.get("DCE", "customs-notices/"))) == (
        ("2025-05-27", True) if issued else (None, False)
    )
    assert Document.objects.filter(kind="bonded_list", party=owner[:4]).count() == 1


def test_a_mixed_load_out_is_stated_for_its_delivered_part_only(yard):
    deliver(yard).act("DCE", "receipts", owner=B1, product="i", place="W1", lots=100, bonded=True)
    yard.deregister("i", "W1:bonded", 200, B1, customs="import")
    assert "notice" not in yard.act("WH1", "clearances/CU000001/issue-list")
    (stated,) = yard.get("DCE", "customs-notices/")[0]["notice"]["statements"]
    assert (stated["quantity"], stated["amount"]) == ("10000", "7046900.00") and yard.fees() == []


def test_a_bonded_receipt_counts_as_margin_at_the_after_tax_price(yard):
    yard.act(
        "DCE", "holds/" + yard.act("0001", "holds", **BONDED, owner=S1, kind="margin")["number"] + "/approve"
    )
    assert yard.get("0001", "margin-values/")[0]["value"] == "5372000.00"


@pytest.mark.parametrize("side", ["seller", "buyer"])
def test_a_bonded_efp_goes_by_the_nearest_months_last_settlement(yard, side):
    yard.positions("2025-05-07", "i2509", (S1, -100, "2025-03-03"), (B1, 100, "2025-03-03"))
    yard.quotes("i2509", 700, "2025-05-07")
    proposer, other = (S1, B1) if side == "seller" else (B1, S1)
    terms = {
        "contract": "i2509",
        "side": side,
        "account": proposer,
        "counterparty": other,
        "lots": 100,
        "goods": "receipts",
        "place": "W1:bonded",
    }
    assert "rule's price" in yard.refused(proposer[:4], "efps", **terms, price="700")
    yard.act(proposer[:4], "efps", **terms)
    yard.act(other[:4], "efps/EF000001/confirm")
    yard.at("2025-05-08 15:10").act("DCE", "efps/EF000001/approve")
    assert [(str(one.day), one.amount) for one in Entry.objects.filter(kind="proceeds")] == [
        ("2025-05-08", 7_046_900)
    ]
    assert {(one["price"], one["profit"]) for one in yard.get("DCE", "close-outs/")} == {
        ("760.0000", "600000.00"),
        ("760.0000", "-600000.00"),
    }
    assert len(statements()) == 2 and yard.at("2025-05-19 15:00").moved("withholding") == 352_345


def test_a_transfer_goes_by_the_month_that_still_trades_and_waits_if_it_came_after_the_close(yard):
    yard.quotes("i2507", 500, "2025-05-19", "2025-05-20")
    yard.quotes("i2506", 700, "2025-05-20")
    assert "quote of i2506 for 2025-05-19" in sell(yard.at("2025-05-20 10:00"), S1, B1, "600").text
    route = "transfers/" + sell(yard.at("2025-05-20 16:00"), S1, B1, "600").json()["number"]
    yard.act("0002", f"{route}/accept")
    assert "handled on 2025-05-21" in yard.refused("DCE", f"{route}/approve")
    yard.at("2025-05-21 09:00").act("DCE", f"{route}/approve")
    assert yard.get("WH1", "transfers/") == [] and yard.todos("WH1", "transferred")


@pytest.mark.parametrize("list_first", [True, False])
def test_the_list_and_the_statement_for_customs_give_the_weight_that_left(yard, list_first):
    route = deliver(yard).deregister("i", "W1:bonded", 100, B1, customs="import")
    if list_first:
        yard.act("WH1", "clearances/CU000001/issue-list")
    yard.pick_up(route, 10_770, member="0002", moisture="8", means="ship")
    yard.act("0002", f"{route}/waive-rest")
    if not list_first:
        yard.act("WH1", "clearances/CU000001/issue-list")
    *earlier, listed = Document.objects.filter(kind="bonded_list", party="0002").order_by("pk")
    page = html_of(listed)
    assert "9,908.4 t" in page and "91.6 t" in page and "10,000" not in page
    assert [one.number in page for one in earlier] == [True] * list_first
    # 10,770 t less 8%, at 671.5 + 33.19.
    (stated,) = yard.get("DCE", "customs-notices/")[0]["notice"]["statements"]
    assert (stated["quantity"], stated["amount"]) == ("9908.4", "6982350.40")
    assert yard.row("clearances/CU000001")["due_day"] == "2025-05-26" and yard.moved("proceeds") == 7_046_900
