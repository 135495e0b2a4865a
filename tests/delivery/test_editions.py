"""Rolling delivery, EFPs and eggs under the earlier editions, beside contracts under the latest."""

from datetime import date

import pytest

from portal.core.rules import Rulebook
from portal.models import Contract, Setting
from tests.support.farm import DEFERRAL, Farm
from tests.support.pages import signed_in
from tests.support.world import B1, B2, B3, OTHER, S1, S2, scan
from warehouses.models import Indicator


@pytest.fixture
def farm(db):
    farm = Farm()
    yield farm
    assert farm.audit() == []


@pytest.mark.parametrize(
    ("edition", "article"), [("dce-prior", "old Delivery 27"), ("dce-2013", "DCE 2013 34")]
)
def test_old_rolling_delivery_runs_to_the_close_with_no_review_no_places_and_no_ban(farm, edition, article):
    farm.contract("c2505", edition)
    farm.with_corn().market("m2505", 3000, 5)
    farm.receipts(S1, "m", "W1", 5)
    farm.at("2025-05-08 14:00")
    assert "Too late" in farm.refused(
        "0001", "declarations", account=S1, contract="m2505", place="W1", lots=5
    )
    assert article in farm.refused("0001", "declarations", account=S1, contract="c2505", place="W1", lots=31)
    farm.act("0001", f"declarations/{farm.declare(S2, 'c2505', 'W2', 20, approve=False)}/withdraw")
    farm.declare(S1, "c2505", "W1", 30, approve=False)
    assert farm.todos("0002", "may_intend") and not farm.todos("DCE", "review")
    assert "names no place" in farm.refused("0002", "intents", account=B3, contract="c2505", first="W1")
    assert 'name="first"' not in signed_in("0002").get("/intents/new/", {"contract": "c2505"}).text
    farm.act("0002", "intents", account=B3, contract="c2505")
    farm.positions(
        "2025-05-08",
        "c2505",
        (S1, -25, "2025-03-04"),
        (S2, -25, "2025-03-10"),
        (B1, 30, "2025-03-03"),
        (B3, 20, "2025-04-01"),
    )
    assert farm.at("2025-05-09 09:00").pairs() == [(B1, S1, "W1", 5), (B3, S1, "W1", 20)]
    assert not farm.todos("0001", "ban")


def test_rolling_defaults_of_2013_go_into_one_auction_after_the_last_delivery_day_at_their_own_prices(farm):
    farm.contract("c2505", "dce-2013", last_trading_day="2025-05-12")
    farm.market("c2505", 2000, 10)
    farm.quotes("c2505", 2100, "2025-05-09")
    farm.receipts(S1, "c", "W1", 10)
    for day in ("08", "09"):
        farm.at(f"2025-05-{day} 09:00").declare(S1, "c2505", "W1", 5, approve=False)
    for day, number in (("13", 1), ("14", 2)):
        farm.at(f"2025-05-{day} 09:00").act("0001", f"remedies/RM00000{number}/choose", go_on=True)
    assert farm.at("2025-05-15 16:00").get(None, "public/auctions/") == []
    (auction,) = farm.at("2025-05-26 09:00").get(None, "public/auctions/")
    assert (auction["day"], auction["opening_price"], farm.moved("damages")) == (
        "2025-05-26",
        "1575.0000",
        10_250,
    )
    farm.account(OTHER)
    farm.deposit("0003", 84_000)
    bidder = farm.act("0003", "auctions/AU000001/enter", account=OTHER, lots=4)["number"]
    assert "free funds" in farm.refused("0003", f"bidders/{bidder}/order", price="15750", lots=4)
    farm.act("0003", f"bidders/{bidder}/order", price="1575", lots=4)
    assert farm.at("2025-05-26 15:00").moved("price_difference") == 20 * 425 + 20 * 525


def test_fiberboards_buyers_rank_by_the_time_of_their_intent(farm):
    farm.contract("fb2505", "dce-prior")
    farm.positions(
        "2025-05-07", "fb2505", (S1, -10, "2025-03-04"), (B1, 5, "2025-03-03"), (B2, 5, "2025-04-03")
    )
    farm.quotes("fb2505", 1200, "2025-05-08")
    farm.receipts(S1, "fb", "W1", 7)
    farm.act("0002", "intents", account=B1, contract="fb2505")
    assert "not designated" in farm.refused("0002", "intents", account=B2, contract="fb2505", first="F1")
    farm.at("2025-05-08 10:00").act("0002", "intents", account=B2, contract="fb2505", first="W1")
    # Filing again goes to the back of the queue.
    farm.at("2025-05-08 11:00").act("0002", "intents", account=B1, contract="fb2505", first="W1")
    farm.declare(S1, "fb2505", "W1", 7, approve=False)
    assert farm.at("2025-05-08 15:00").pairs() == [(B1, S1, "W1", 2), (B2, S1, "W1", 5)]


@pytest.mark.slow
def test_hogs_go_by_daily_selective_delivery_under_that_name(farm):
    farm.contract("lh2505", "dce-prior")
    farm.deposit("0002", 400_000)
    farm.offer_hogs().at("2025-05-08 11:30")
    assert "old Delivery 40" in farm.refused(
        "0001", "declarations", account=S1, contract="lh2505", place="H1", lots=1
    )
    farm.at("2025-05-13 09:00").hand_over("32")
    assert farm.at("2025-05-20 16:00").paid() == (358_400, 0)
    for url in ("/deliveries/D000001/", "/declarations/", "/public/dates/lh2505/"):
        assert "Daily selective delivery" in signed_in("0001").get(url).text


def efp(contract, **more):
    return {
        "contract": contract,
        "side": "seller",
        "account": S1,
        "counterparty": B1,
        "lots": 5,
        "price": "3000",
        "goods": "other",
        "file": scan(),
    } | more


@pytest.mark.parametrize(("contract", "last_day"), [("m2505", "2025-04-25"), ("jd2504", "2025-04-21")])
def test_the_efp_window_of_2013_ends_early(farm, contract, last_day):
    farm.contract(contract, "dce-2013")
    farm.account(B1)
    assert f"up to {last_day}" in farm.refused("0001", "efps", **efp(contract))


def test_in_2013_receipts_apply_by_half_past_eleven_and_other_goods_are_decided_within_three_days(farm):
    farm.contract("m2507", "dce-2013")
    farm.market("m2507", 3000, 10)
    farm.receipts(S1, "m", "W1", 5)
    assert "Too late" in farm.at("2025-05-08 11:30").refused(
        "0001", "efps", **efp("m2507", goods="receipts", place="W1")
    )
    assert "only closes" in farm.refused("0001", "efps", **efp("m2507", opens=True))
    routes = ["efps/" + farm.act("0001", "efps", **efp("m2507"))["number"] for _ in range(2)]
    for route in routes:
        farm.act("0002", f"{route}/confirm")
    assert "after the close" in farm.at("2025-05-13 10:00").refused("DCE", f"{routes[0]}/approve")
    assert farm.at("2025-05-13 16:00").act("DCE", f"{routes[0]}/approve")["day"] == "2025-05-13"
    assert {row["lots"] for row in farm.get("DCE", "positions/")} == {5}
    assert farm.at("2025-05-13 21:00").row(routes[1])["state"] == "lapsed"


def old_eggs(farm, funds=96_000):
    """Four lots, worth 120,000, for 05-14. The 4th, 7th and 12th days after it are 05-20, 05-23 and 05-30."""
    farm.contract("jd2505", "dce-2013", last_trading_day="2025-05-09")
    farm.market("jd2505", 3000, 4)
    farm.quotes("jd2505", 3000, "2025-05-06")
    farm.receipts(S1, "jd", "E1", 4)
    farm.at("2025-05-14 09:00").set_funds("0002", funds)
    farm.act("0001", "contracts/jd2505/submit-receipts")
    return farm


def test_an_egg_default_of_2013_costs_twenty_percent_with_no_auction(farm):
    assert "no match that takes intents" in old_eggs(farm, 48_000).refused(
        "0002", "intents", account=B1, contract="jd2505", first="E1"
    )
    assert farm.at("2025-05-14 16:00").paid() == (0, 12_000) and farm.get("DCE", "remedies/") == []


@pytest.mark.parametrize(("replaced", "paid"), [(True, (96_000, 0)), (False, (0, 24_000))])
def test_in_2013_eggs_in_an_epidemic_area_are_delivered_and_must_be_replaced(farm, replaced, paid):
    old_eggs(farm).epidemic("E1")
    assert farm.at("2025-05-15 09:00").row(DEFERRAL)["failed_lots"] == 4
    if replaced:
        farm.grade(
            farm.act("0001", f"{DEFERRAL}/replace", agency="LAB")["number"], residue="0.5", cracked="1"
        )
    assert farm.at("2025-05-30 14:00").paid() == (0, 0)
    assert farm.at("2025-05-30 16:00").paid() == paid


@pytest.mark.parametrize(("residue", "day", "paid"), [("0.5", 23, (96_000, 0)), ("2", 30, (0, 24_000))])
def test_in_2013_an_epidemic_just_after_the_handover_brings_a_test_at_the_sellers_cost(
    farm, residue, day, paid
):
    old_eggs(farm).at("2025-05-20 14:00").epidemic("E1")
    job = farm.act("DCE", f"{DEFERRAL}/test", agency="LAB")["number"]
    farm.act("LAB", f"inspections/{job}/report", values={"residue": residue}, fee="300")
    assert farm.moved("inspection_fee", legs__party="0001") == 300
    assert farm.at(f"2025-05-{day} 14:00").paid() == (0, 0)
    assert farm.at(f"2025-05-{day} 16:00").paid() == paid


@pytest.mark.slow
@pytest.mark.parametrize("hygiene", [True, False])
def test_the_hygiene_test_is_offered_only_if_the_standard_has_a_hygiene_indicator(farm, hygiene):
    Indicator.objects.filter(code="residue").update(hygiene=hygiene)
    old_eggs(farm).at("2025-05-20 14:00").epidemic("E1")
    staff = signed_in("DCE")
    assert (f'/{DEFERRAL}/test/">Order the hygiene test<' in staff.get(f"/{DEFERRAL}/").text) is hygiene
    assert ("no hygiene indicator" in staff.get(f"/{DEFERRAL}/test/").text) is not hygiene


def test_an_edition_can_be_corrected_until_business_has_begun_under_it(corn):
    def save(edition):
        return signed_in("DCE").post("/admin/portal/contract/c2505/change/", {"edition": edition})

    assert save("dce-2013").status_code == 302
    corn.declare(S1, "c2505", "W1", 30, approve=False)
    assert "cannot change" in save("dce-prior").text and Contract.objects.get().edition == "dce-2013"


def test_anyone_can_set_two_editions_side_by_side(world):
    page = signed_in(None).get("/public/editions/", {"product": "a", "left": "dce-2013"}).text
    assert all(words in page for words in ("125%", "DCE 2013 159", "11:30")) and "Delivery unit" not in page
    assert "no edition" in signed_in(None).get("/public/editions/", {"left": "x"}).text
    rows = {
        row["name"]: row
        for row in world.get(None, "public/editions/?product=i&left=dce-2013&right=dce-prior")
    }
    assert [rows["lading_unit_lots"][side]["value"] for side in ("left", "right")] == ["400", "100"]


def test_a_setting_reaches_an_earlier_editions_own_figure_only_if_it_names_that_edition(farm):
    def shares():
        rulebook = Rulebook(date(2025, 5, 8))
        rules = [rulebook.of_code("i2505", name) for name in ("dce-amended", "dce-prior", "dce-2013")]
        return [str(one.value("damages_share")) for one in (*rules, rules[-1].within("lading"))]

    farm.setting("", "damages_share", "0.25")
    assert shares() == ["0.25", "0.25", "0.05", "0.20"]
    Setting.objects.create(
        exchange_id="DCE", edition="dce-2013", name="damages_share", value="0.06", since="2025-01-01"
    )
    assert shares() == ["0.25", "0.25", "0.06", "0.20"]


def test_in_2013_a_buyer_cannot_default_on_a_premium_that_it_could_not_know_and_bonded_goods_stay_out(farm):
    farm.contract("l2505", "dce-2013", last_trading_day="2025-05-08")
    farm.market("l2505", 8000, 10)
    farm.quotes("l2505", 8000, "2025-05-06")
    farm.receipts(S1, "l", "W3", 10, bonded=True)
    farm.receipts(S1, "l", "W4", 12, premium=30)
    farm.at("2025-05-13 09:00").set_funds("0002", 320_000)
    bonded = [{"account": S1, "place": "W3:bonded", "lots": 10}]
    assert "no bonded delivery" in farm.refused("0001", "contracts/l2505/submit-receipts", receipts=bonded)
    farm.act("0001", "contracts/l2505/submit-receipts")
    assert (farm.at("2025-05-13 15:00").paid(), farm.funds("0002")) == ((321_200, 0), -1_500)


@pytest.mark.slow
def test_the_hygiene_test_and_a_buyers_objection_each_hold_the_payment(farm):
    old_eggs(farm).deposit("0002", 2_000)
    farm.at("2025-05-15 09:00").epidemic("E1")
    objection = {
        "indicators": "residue",
        "quantity": "10",
        "grounds": "Smell",
        "contact": "Desk",
        "file": scan(),
    }
    dispute = farm.act("0002", "load-outs/LO000001/reinspection", **objection)["number"]
    assert farm.todos("DCE", "test")
    farm.grade(farm.act("DCE", f"{DEFERRAL}/test", agency="LAB")["number"], residue="0.5")
    assert farm.at("2025-05-23 16:00").paid() == (0, 0)
    farm.grade(
        farm.act("DCE", f"disputes/{dispute}/assign", agency="LAB")["inspection"],
        residue="2",
        transport_temperature="3",
    )
    assert farm.row(DEFERRAL)["failed_lots"] == 2
