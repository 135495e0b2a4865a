"""What a procurement shows, queries and warns of. The seller is 4 lots of 5 t short, at 5,000."""

import re

import pytest

from tests.support.pages import signed_in
from tests.support.pit import REMEDY, Pit
from tests.support.world import B1, OTHER, S1, built_once
from warehouses.models import Designation

pytestmark = pytest.mark.django_db


def four_lots_short():
    pit = Pit((S1, -10), (B1, 10), handed_in={S1: 6}, funds=200_000)
    pit.receipts(OTHER, "v", "W2", 10, premium=20)
    return pit


pit = built_once(four_lots_short)


def page(user, route):
    return signed_in(user).get(f"/{route}/").text


@pytest.mark.slow
def test_the_choice_says_what_silence_costs_and_is_not_offered_late(pit):
    (todo,) = pit.todos("0002", "choose")
    assert "damages of 5,000.00 yuan" in str(todo.consequence) and "15,000.00 yuan" in str(todo.consequence)
    assert str(todo.consequence) in page("0002", f"{REMEDY}/choose")
    pit.at("2025-05-12 11:00")
    assert "Too late" in page("0002", f"{REMEDY}/choose")


@pytest.mark.slow
def test_no_later_premium_or_rate_changes_it_and_it_shows_what_came_of_it(pit):
    for name, value in (
        ("auction_fee", "50"),
        ("unfilled_damages_share", "0.5"),
        ("procurement_ceiling_share", "2"),
    ):
        pit.setting("v", name, value)
    pit.go_on().bid(OTHER, 6250, 3, place="W2")
    assert "a fee of 100.00 yuan, and up to 15,000.00" in str(pit.todos("0001", "remedy_open")[0].title)
    Designation.objects.filter(place="W2").update(premium=70)
    assert pit.row(pit.auction)["opening_price"] == "6250.0000"
    assert pit.settled() == [5_000 + 3_750, 15 * 1_250, 100]
    assert pit.invoices() == [(S1, B1, 15 * 5_020), (OTHER, S1, 15 * 6_270)]
    remedy = page("0001", REMEDY)
    assert "Partly traded" in remedy and f"{S1} paid 22,600.00 yuan" in remedy


@pytest.mark.slow
def test_with_no_order_it_is_not_called_settled(pit):
    pit.go_on().settled()
    assert "Ended with no trade" in page("0001", REMEDY) and "Ended with no trade" in page(
        "0003", pit.auction
    )


@pytest.mark.slow
def test_nobody_enters_for_more_lots_than_it_has_and_a_second_entry_is_queried(pit):
    entry = {"account": OTHER, "place": "W2"}
    assert "is for 4 lots" in pit.go_on().refused("0003", f"{pit.auction}/enter", **entry, lots=5)
    assert pit.act("0003", f"{pit.auction}/enter", **entry, lots=3)["warnings"] == []
    assert "already entered for 3 lots" in pit.refused("0003", f"{pit.auction}/enter", **entry, lots=3)
    assert (
        "already entered for 3"
        in pit.act("0003", f"{pit.auction}/enter", **entry, lots=1)["warnings"][0]["message"]
    )


@pytest.mark.slow
def test_a_clients_entries_through_two_members_count_together(pit):
    twin = "0002" + OTHER[4:]
    pit.receipts(twin, "v", "W2", 4, premium=20)
    enter = f"{pit.go_on().auction}/enter"
    pit.act("0003", enter, account=OTHER, place="W2", lots=3)
    refusal = pit.refused("0002", enter, account=twin, place="W2", lots=2)
    assert "through another member" in refusal and "3 lots" not in refusal and OTHER not in refusal
    (warning,) = pit.act("0002", enter, account=twin, place="W2", lots=1)["warnings"]
    assert "through another member" in warning["message"]


@pytest.mark.slow
def test_an_unlikely_price_is_queried_and_only_the_bidder_and_the_exchange_see_that(pit):
    bidder = pit.go_on().act("0003", f"{pit.auction}/enter", account=OTHER, place="W2", lots=4)["number"]
    order = f"bidders/{bidder}/order"
    assert pit.act("0003", order, price="6250", lots=1)["warnings"] == []
    assert "delivery price of 5,000" in pit.act("0003", order, price="490", lots=2)["warnings"][0]["message"]
    assert "An order at 490" in page("DCE", f"{pit.auction}/end") and "An order at 490" not in page(
        "0002", pit.auction
    )


def test_forms_that_cannot_succeed_say_why(pit):
    pit.act("0002", f"{REMEDY}/choose", go_on=True)
    bidder = pit.at("2025-05-13 09:00").act(
        "0003", f"{pit.auction}/enter", account=OTHER, place="W2", lots=4
    )["number"]
    assert "None of your clients can take part" in page("0001", f"{pit.auction}/enter")
    for user, route in (("0003", f"bidders/{bidder}/order"), ("DCE", f"{pit.auction}/end")):
        assert "Bidding opens at 2025-05-20 09:00" in page(user, route)
        assert f"/{route}/" not in page(user, pit.auction).split("Timeline")[0]


@pytest.mark.slow
def test_a_member_that_has_entered_a_client_is_not_told_that_its_clients_take_no_part(pit):
    assert "take no part" in page("0003", pit.go_on().auction)
    pit.act("0003", f"{pit.auction}/enter", account=OTHER, place="W2", lots=3)
    assert "take no part" not in page("0003", pit.auction)
    assert "take no part" in page("0001", pit.auction)


@pytest.mark.slow
def test_the_trades_show_what_the_seller_gets_and_the_defaulter_sees_all_that_it_paid(pit):
    pit.go_on().bid(OTHER, 6250, 3, place="W2")
    pit.settled()
    # 15 t at 6,250, with the place's premium of 20. The defaulter makes up 1,250 a tonne.
    assert "94,050.00" in page("0003", pit.auction)
    assert "Price difference" in page("0001", REMEDY)


@pytest.mark.slow
def test_the_tables_have_chinese_headings(pit):
    pit.go_on().bid(OTHER, 6250, 3, place="W2")
    pit.settled()
    shown = signed_in("0003", "zh-hans").get(f"/{pit.auction}/").text
    assert "手数" in shown and re.findall(r"<th\b[^>]*>\s*([A-Z][a-z]+)", shown) == []
