"""v2505 under dce-2013, at 5,000 and 25,000 a lot. A notice has moved its last trading day up to 05-06.

Its last delivery day is 05-09, and an auction falls on 05-20.
"""

import pytest

from tests.support.pages import signed_in
from tests.support.pit import AUCTION, REMEDY, RIVAL, Pit
from tests.support.world import B1, B2, OTHER, S1, S2


@pytest.fixture
def unpaid(db):
    """With its advance of 50,000 the buyer has 150,000 of 250,000, and so defaults on 5 of its 10 lots."""
    return Pit((S1, -10), (B1, 10), handed_in={S1: 10}, funds=100_000)


@pytest.fixture
def undelivered(db):
    return Pit((S1, -10), (B1, 10), handed_in={S1: 6}, funds=200_000)


@pytest.mark.parametrize("says_so", [True, False])
def test_a_default_costs_five_percent_and_ends_unless_the_other_side_goes_on_by_eleven(unpaid, says_so):
    assert (unpaid.moved("damages"), unpaid.holdings()) == (6_250, {B1: 5, f"{S1} frozen": 5})
    unpaid.refused("0002", f"{REMEDY}/choose", go_on=False)
    if says_so:
        unpaid.act("0001", f"{REMEDY}/choose", go_on=False)
    else:
        assert "Too late" in unpaid.at("2025-05-12 11:00").refused("0001", f"{REMEDY}/choose", go_on=True)
    unpaid.at("2025-05-12 15:00")
    assert (unpaid.funds("0002"), unpaid.holdings(), unpaid.audit()) == (18_750, {B1: 5, S1: 5}, [])
    assert unpaid.get(None, "public/auctions/") == []


def test_the_public_list_links_to_an_auction_only_for_those_who_may_open_it(unpaid):
    unpaid.act("0001", f"{REMEDY}/choose", go_on=True)
    unpaid.at("2025-05-13 09:00").user("zce", "ZCE", "exchange")
    for user, opens in {"0003": True, "DCE": True, "WH1": False, "zce": False}.items():
        client = signed_in(user)
        page = client.get("/public/auctions/").text
        assert "AU000001" in page and (f'href="/{AUCTION}/"' in page) == opens
        assert (client.get(f"/{AUCTION}/").status_code == 200) == opens


def test_an_auction_has_its_entry_its_hours_and_its_prices(unpaid):
    unpaid.act("0001", f"{REMEDY}/choose", go_on=True)
    (announced,) = unpaid.at("2025-05-13 09:00").get(None, "public/auctions/")
    assert (announced["day"], announced["lots"], announced["opening_price"]) == ("2025-05-20", 5, "3750.0000")
    unpaid.account("000300000023", "individual")
    assert "individual" in unpaid.refused("0003", f"{AUCTION}/enter", account="000300000023", lots=1)
    assert "is a side" in unpaid.refused("0001", f"{AUCTION}/enter", account=S1, lots=1)
    unpaid.set_funds("0003", 124_999)
    assert "free funds" in unpaid.refused("0003", f"{AUCTION}/enter", account=OTHER, lots=5)
    unpaid.set_funds("0003", 1_000_000)
    order = "bidders/" + unpaid.act("0003", f"{AUCTION}/enter", account=OTHER, lots=5)["number"] + "/order"
    assert unpaid.funds("0003") == 875_000 and "opens at" in unpaid.refused(
        "0003", order, price="3750", lots=5
    )
    unpaid.at("2025-05-20 09:00")
    for price, lots, cause in (
        ("3749", 5, "reached 3,750"),
        ("3750.5", 5, "whole ticks"),
        ("3750", 6, "enough for 5"),
    ):
        assert cause in unpaid.refused("0003", order, price=price, lots=lots)
    unpaid.act("0003", order, price="3750", lots=4)
    assert "cannot be lowered" in unpaid.refused("0003", order, price="3750", lots=3)
    unpaid.act("0003", order, price="3750", lots=5)
    page = signed_in("0002").get(f"/{AUCTION}/").text
    assert "3,751" in page and OTHER not in page
    unpaid.act("DCE", f"{AUCTION}/end")
    unpaid.refused("0003", order, price="3751", lots=5)
    assert unpaid.settled() == [6_250, 5 * 5 * 1_250, 125]
    assert unpaid.holdings() == {B1: 5, OTHER: 5} and unpaid.funds("0003") == 1_000_000 - 93_750
    assert unpaid.invoices() == [(S1, B1, 125_000), (B1, OTHER, 93_750)]
    unpaid.invoice("AL000001", 125_000)
    unpaid.invoice("AL000001-B", 93_750)
    assert unpaid.at("2025-05-21 15:00").row("allotments/AL000001")["state"] == "complete"
    assert (unpaid.moved("retention_release", subject="AL000001"), unpaid.audit()) == (18_750, [])


def test_above_the_delivery_price_the_seller_gets_the_auctions_price(unpaid):
    unpaid.go_on().bid(OTHER, 5100, 4)
    unpaid.bid(RIVAL, 5200, 3)
    assert unpaid.settled() == [6_250, 0, 125]
    assert unpaid.invoices() == [(S1, OTHER, 2 * 5 * 5100), (S1, RIVAL, 3 * 5 * 5101)]
    assert unpaid.funds("0002") == 18_750 - 125


def test_with_no_bid_the_defaulter_pays_fifteen_percent_more_and_the_buyers_payment_goes_back(undelivered):
    assert (undelivered.moved("damages"), undelivered.funds("0002")) == (5_000, 5_000)
    assert undelivered.go_on().settled() == [20_000, 0, 100]
    assert undelivered.funds("0002") == 100_000 + 20_000


@pytest.mark.parametrize(("price", "lots", "charges", "invoices"), [
    (6250, 3, [5_000 + 3_750, 3 * 5 * 1_250, 100], [(S1, B1, 15 * 5_020), (OTHER, S1, 15 * 6_270)]),
    (4900, 4, [5_000, 0, 100], [(OTHER, B1, 20 * 4_920)]),
])  # fmt: skip
def test_a_procurement_costs_the_buyer_at_most_the_delivery_price(
    undelivered, price, lots, charges, invoices
):
    undelivered.receipts(OTHER, "v", "W2", 5, premium=20)
    assert "Give a place" in undelivered.go_on().refused("0003", f"{AUCTION}/enter", account=OTHER, lots=1)
    order = undelivered.bid(OTHER, price, lots, place="W2")
    assert "has reached" in undelivered.refused("0003", order, price="6251", lots=lots)
    assert undelivered.settled() == charges and undelivered.invoices() == invoices
    assert undelivered.holdings() == {B1: 6 + lots, OTHER: 5 - lots}


def test_a_partial_success_is_shared_by_the_lots_in_default(db):
    pit = Pit((S1, -8), (S2, -4), (B1, 8), (B2, 4), handed_in={S1: 8, S2: 4}, funds=0)
    pit.go_on().bid(OTHER, 3750, 6)
    assert pit.settled() == [15_000 + 22_500, 6 * 5 * 1_250, 300]
    assert pit.holdings() == {OTHER: 6, S1: 4, S2: 2}


def test_when_both_sides_default_each_is_fined_and_there_is_no_choice(db):
    pit = Pit((S1, -10), (B1, 10), handed_in={}, funds=0)
    assert (pit.moved("fine"), pit.moved("damages"), pit.get("DCE", "remedies/"), pit.audit()) == (
        25_000,
        0,
        [],
        [],
    )
