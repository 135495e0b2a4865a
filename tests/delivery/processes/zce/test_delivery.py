"""Delivery by receipts at ZCE, through the API."""

from decimal import Decimal

import pytest

from invoicing.models import CloseOut
from portal.models import Client, Setting
from tests.support.pages import signed_in
from tests.support.world import B1, B2, DETAILS, OTHER, S1, S2, at_once, beijing, scan
from tests.support.zhengzhou import EFP, Zhengzhou, sold, sugar_world


@pytest.fixture
def sugar(db):
    return sugar_world()


def test_a_response_binds_both_sides_and_the_rest_can_be_withdrawn_or_lapses(sugar):
    first, second = sugar.offer(S1, "SR909", "W1", 12), sugar.offer(S1, "SR1909", "W1", 8)
    assert sugar.todos("0002", "may_intend")[0].due_at == beijing("2019-09-04 14:30")
    sugar.respond(B1, first, 10)
    board = sugar.get("0003", "intentions/")
    assert [(row["number"], row["left"]) for row in board] == [(second, 8), (first, 2)]
    assert "20 off" in str(board) and S1 not in str(board)
    for account, declaration, lots, cause in (
        (B1, first, 3, "Only 2 lots"),
        (B1, second, 6, "committed 10"),
        (B1, "C9", 1, "not on offer"),
    ):
        assert cause in sugar.refusal(
            "0002", "responses/", account=account, declaration=declaration, lots=lots
        )
    assert "Respond to" in sugar.refusal("0002", "intents/", account=B1, contract="SR1909", first="W1")
    assert sugar.post("0001", f"declarations/{first}/withdraw/")["lots"] == 10
    assert "taken all" in sugar.refusal("0001", f"declarations/{first}/withdraw/")
    assert sugar.holdings() == {S1: 2, f"{S1} frozen": 18} and sugar.audit() == []
    sugar.at("2019-09-04 14:30")
    assert "Too late" in sugar.refusal("0002", "responses/", account=B2, declaration=second, lots=1)
    assert "Too late" in sugar.refusal(
        "0001", "declarations/", account=S1, contract="SR1909", place="W1", lots=1
    )
    sugar.at("2019-09-04 15:00")
    (delivery,) = sugar.get("0002", "deliveries/")
    # The place's premium of 80 is no part of the payment.
    assert (delivery["payment"], delivery["handover_day"]) == ("548000.00", "2019-09-06")
    assert sugar.get("0001", f"declarations/{second}/")["state"] == "lapsed"
    assert sugar.holdings() == {S1: 10, f"{S1} frozen": 10} and sugar.audit() == []


@pytest.mark.django_db(transaction=True)
def test_two_buyers_cannot_take_the_same_lots():
    world = sugar_world()
    offer = world.offer(S1, "SR1909", "W1", 5)
    answers = at_once(
        *(
            lambda buyer=buyer: world.request(
                "0002", "responses/", {"account": buyer, "declaration": offer, "lots": 5}
            )
            for buyer in (B1, B2)
        )
    )
    assert sorted(answer.status_code for answer in answers) == [201, 400]


def test_the_notice_is_confirmed_or_objected_to_and_the_payment_falls_due_at_nine(sugar):
    sold(sugar, funds=100 + 438_000 - 88_000)
    sellers, buyers = (sugar.get(member, "notice-answers/")[0]["number"] for member in ("0001", "0002"))
    assert sugar.request("0002", f"notice-answers/{sellers}/confirm/", {}).status_code == 404
    sugar.post("0002", f"notice-answers/{buyers}/object/", reason="Wrong crop")
    sugar.at("2019-09-05 17:00")
    assert sugar.get("0001", f"notice-answers/{sellers}/")["state"] == "done" and sugar.todos("ZCE", "answer")
    sugar.post("ZCE", f"notice-answers/{buyers}/answer/", reply="The crop is 2018/19")
    assert sugar.todos("0002", "pay")[0].due_at == beijing("2019-09-06 09:00")
    sugar.at("2019-09-06 09:00")
    # 88,000 ÷ 0.8 ÷ 5,500 ÷ 10 is two lots.
    assert (sugar.moved("damages"), sugar.moved("proceeds")) == (22_000, Decimal("0.8") * 8 * 54_800)
    assert sugar.holdings() == {S1: 12, B1: 8} and sugar.audit() == []


def test_late_details_put_the_invoice_off_and_its_fee_waits_for_it(sugar):
    sold(sugar).at("2019-09-09 10:00").post("0002", "billings/D000001/details/", **DETAILS)
    assert sugar.get("0001", "billings/D000001/")["due_day"] == "2019-09-20"
    sugar.at("2019-09-24 10:00").invoice("D000001", 548_000)
    assert sugar.moved("late_fee") == 0
    sugar.at("2019-09-24 15:00")
    assert (sugar.moved("late_fee"), sugar.moved("retention_release")) == (4 * 274, 109_600 - 4 * 274)


def test_waiving_the_penalty_leaves_ten_days_of_late_fee(sugar):
    sold(sugar).post("0002", "billings/D000001/details/", **DETAILS)
    terms = {"due_day": "2019-09-06", "daily_rate": "0.0005", "vat_waived": True, "note": "Agreed"}
    sugar.post(
        "0002", f"invoice-terms/{sugar.post('0001', 'billings/D000001/terms/', **terms)['number']}/accept/"
    )
    sugar.at("2019-09-17 15:00")
    assert (sugar.moved("late_fee"), sugar.moved("vat_compensation")) == (2740, 0)


def test_a_buyer_that_gives_no_details_frees_the_retention(sugar):
    sold(sugar).at("2019-09-18 14:59")
    assert sugar.moved("retention_release") == 0
    sugar.at("2019-09-18 15:00")
    assert sugar.moved("retention_release") == 109_600 and sugar.audit() == []


def test_each_buyer_gets_the_receipts_that_it_took_and_the_earlier_one_is_served(db):
    world = Zhengzhou("2019-09-04 08:30")
    book = (B1, 16, "2019-06-03"), (B2, 8, "2019-06-04")
    world.positions("2019-09-03", "CF1909", (S1, -24, "2019-06-03"), *book)
    world.ten_quotes("CF1909", 13_000, "2019-09-04")
    offers = []
    for premium in ("100", "200", "300"):
        world.crop(S1, "CF", "W1", 8, "2019-09-02", quality_premium=premium)
        offers.append(world.offer(S1, "CF1909", "W1", 8))
    for buyer, offer in ((B2, offers[0]), (B1, offers[2]), (B1, offers[1])):
        world.respond(buyer, offer, 8)
    world.positions("2019-09-04", "CF1909", (S1, -16, "2019-06-03"), (S2, -8, "2019-09-04"), *book)
    world.at("2019-09-04 15:00")
    assert {row["buyer"]: Decimal(row["premium"]) for row in world.get("0002", "deliveries/")} == {
        B2: 100,
        B1: 300,
    }
    assert "8 lots" in str(world.todos("0002", "response_lost")[0].title) and world.audit() == []


@pytest.mark.slow
def test_a_match_that_was_held_up_leaves_a_whole_notice_day(db):
    world = sugar_world(day="2019-09-03")
    world.respond(B1, world.offer(S1, "SR1909", "W1", 10), 10)
    world.at("2019-09-05 18:00").quotes("SR1909", 5500, "2019-09-04")
    world.at("2019-09-05 18:01")
    assert world.todos("0002", "confirm")[0].due_at == beijing("2019-09-06 17:00")
    assert world.todos("0002", "pay")[0].due_at == beijing("2019-09-09 09:00")


@pytest.fixture
def last_day(db):
    return Zhengzhou("2019-09-12 16:00")


def test_the_last_day_publishes_all_receipts_and_takes_no_more_than_is_owed(last_day):
    world = last_day
    world.crop(S1, "CF", "W1", 16, "2018-10-20", quality_premium="100")
    world.crop(S1, "CF", "W2", 16, "2019-09-10")
    world.crop(S2, "CF", "T1", 8, "2019-09-10", kind="transit")
    world.positions(
        "2019-09-12",
        "CF1909",
        (S1, -16, "2019-06-03"),
        (S2, -8, "2019-06-03"),
        (B1, 16, "2019-06-03"),
        (B2, 8, "2019-08-01"),
    )
    world.ten_quotes("CF1909", 13_000, "2019-09-16")
    world.deposit("0002", 2_000_000)
    world.at("2019-09-16 13:29")
    assert [todo.subject for todo in world.todos("0001", "lacks_receipts")] == [f"CF1909 {S2}"]
    assert "Transit" in world.refusal(
        "0001", "declarations/", account=S2, contract="CF1909", place="T1", lots=8
    )
    assert world.get("0002", "intentions/") == []
    world.at("2019-09-16 13:30")
    board = {row["place"]: row["number"] for row in world.get("0002", "intentions/")}
    world.respond(B1, board["W1"], 8)
    world.respond(B1, board["W2"], 8)
    assert "Only 0 lots" in world.refusal("0002", "responses/", account=B2, declaration=board["W2"], lots=8)
    world.at("2019-09-16 15:00")
    assert world.pairs() == [(B1, S1, "W1", 8), (B1, S1, "W2", 8), (B2, S2, "", 8)]
    # 47 days of 4 yuan from 1 August, against the quality premium.
    assert {row["place"]: Decimal(row["premium"]) for row in world.get("0002", "deliveries/")} == {
        "W1": 100 - 188,
        "W2": 0,
        None: 0,
    }
    assert world.holdings() == {S1: 16, f"{S1} frozen": 16, S2: 8} and world.audit() == []
    world.at("2019-09-18 09:00")
    assert (
        world.moved("damages") == 104_000
        and world.holdings() == {S1: 16, B1: 16, S2: 8}
        and world.audit() == []
    )


@pytest.mark.parametrize(("opts_out", "delivered"), [(False, 6), (True, 10)])
def test_a_client_can_opt_out_of_the_offset(last_day, opts_out, delivered):
    world = last_day
    world.receipts(S1, "SF", "W1", 10)
    world.positions(
        "2019-09-12", "SF1909", (S1, -10, "2019-06-03"), (S1, 4, "2019-06-04"), (B1, 6, "2019-06-03")
    )
    world.quotes(
        "SF1909",
        6000,
        *[
            "2019-09-02",
            "2019-09-03",
            "2019-09-04",
            "2019-09-05",
            "2019-09-06",
            "2019-09-09",
            "2019-09-10",
            "2019-09-11",
            "2019-09-12",
        ],
    )
    world.quotes("SF1909", 6100, "2019-09-16")
    world.at("2019-09-16 09:00")
    assert world.todos("0001", "may_opt_out")
    number = world.post("0001", "opt-outs/", contract="SF1909", account=S1)["number"]
    if not opts_out:
        world.post("0001", f"opt-outs/{number}/withdraw/")
    world.at("2019-09-16 15:00")
    assert sum(row[3] for row in world.pairs()) == delivered and world.audit() == []
    closed = CloseOut.objects.filter(account=S1, side="short").values_list("price", "lots")
    assert dict(closed) == ({6010: 10} if opts_out else {6100: 4, 6010: 6})
    assert "last two closes" in world.refusal("0001", "opt-outs/", contract="SF1909", account=S1)


def test_barred_positions_cost_a_tenth(last_day):
    world = last_day
    world.account(B1, "individual")
    world.receipts(S1, "SF", "W1", 5)
    world.positions(
        "2019-09-12",
        "SF1909",
        (S1, -5, "2019-06-03"),
        (B1, 2, "2019-06-04"),
        (B2, 1, "2019-06-04"),
        (OTHER, 2, "2019-06-03"),
    )
    Client.objects.filter(pk=B2[4:]).update(no_invoices=True)
    world.ten_quotes("SF1909", 6000, "2019-09-16")
    (offer,) = world.at("2019-09-16 14:00").get("0002", "intentions/")
    for buyer, cause in ((B1, "individual"), (B2, "VAT invoices")):
        assert cause in world.refusal(
            "0002", "responses/", account=buyer, declaration=offer["number"], lots=1
        )
    world.at("2019-09-16 15:00")
    assert world.moved("damages") == 3 * 3000 and world.pairs() == [(OTHER, S1, "W1", 2)]
    assert world.holdings() == {S1: 3, f"{S1} frozen": 2} and world.audit() == []


@pytest.mark.slow
def test_a_last_close_that_runs_late_at_night_still_matches_and_spares_a_selection(last_day):
    world = last_day
    world.account(S2, "individual")
    world.receipts(S1, "SF", "W1", 5)
    world.positions(
        "2019-09-12",
        "SF1909",
        (S1, -5, "2019-06-03"),
        (S2, -5, "2019-06-03"),
        (B1, 5, "2019-08-01"),
        (B2, 5, "2019-06-03"),
    )
    world.respond(B1, world.at("2019-09-16 14:00").get("0002", "intentions/")[0]["number"], 5)
    world.at("2019-09-18 01:00").ten_quotes("SF1909", 6000, "2019-09-16")
    assert world.at("2019-09-18 01:01").pairs() == [(B1, S1, "W1", 5)] and world.audit() == []


def test_a_late_invoice_for_bonded_pta_costs_the_usual_fee_after_its_grace(last_day):
    world = last_day
    for name, value in (("import_fees", "0"), ("import_duty_rate", "0")):
        Setting.objects.create(exchange_id="ZCE", name=name, value=value, since="2019-01-01")
    world.receipts(S1, "TA", "W1", 10, bonded=True, premium=113)
    world.positions("2019-09-12", "TA1909", (S1, -10, "2019-06-03"), (B1, 10, "2019-06-04"))
    world.ten_quotes("TA1909", 5650, "2019-09-16")
    world.deposit("0002", 300_000)
    invoice = world.at("2019-09-30 10:00").invoice("D000001", 255_000, confirm=False)
    world.post("ZCE", f"invoices/{invoice}/confirm/")
    world.at("2019-09-30 15:00")
    assert [world.moved(kind) for kind in ("proceeds", "withholding", "late_fee")] == [
        204_000,
        0,
        Decimal("382.50"),
    ]


def test_duty_paid_pta_of_an_overseas_buyer_is_auctioned_at_its_risk(last_day):
    world = last_day
    world.account(B1, "overseas")
    world.account(OTHER)
    world.receipts(S1, "TA", "W1", 10)
    world.positions("2019-09-12", "TA1909", (S1, -10, "2019-06-03"), (B1, 10, "2019-06-04"))
    world.ten_quotes("TA1909", 5000, "2019-09-16")
    Setting.objects.create(exchange_id="ZCE", name="auction_trading_days", value="2", since="2019-01-01")
    world.deposit("0003", 200_000)
    world.at("2019-09-18 09:00")
    assert not world.todos("0002", "pay") and world.moved("damages") == world.moved("proceeds") == 0
    world.at("2019-09-20 10:00").post("0003", "auctions/AU000001/enter/", account=OTHER, lots=6)
    world.post("0003", "bidders/BD000001/order/", price="3750", lots=6)
    world.at("2019-09-20 15:00")
    # Six lots fetch 3,750, and the buyer makes up 1,250 a tonne. Four find no taker.
    assert [world.moved(kind) for kind in ("price_difference", "damages", "auction_fee")] == [
        37_500,
        20_000,
        250,
    ]
    assert world.holdings() == {S1: 4, OTHER: 6} and world.audit() == []


def test_an_overseas_buyer_keeps_what_its_receipts_fetch_above_the_delivery_price(last_day):
    world = last_day
    world.account(B1, "overseas")
    world.account(OTHER)
    world.receipts(S1, "TA", "W1", 10)
    world.positions("2019-09-12", "TA1909", (S1, -10, "2019-06-03"), (B1, 10, "2019-06-04"))
    world.ten_quotes("TA1909", 5000, "2019-09-16")
    Setting.objects.create(exchange_id="ZCE", name="auction_trading_days", value="2", since="2019-01-01")
    world.deposit("0003", 300_000)
    world.at("2019-09-20 10:00").post("0003", "auctions/AU000001/enter/", account=OTHER, lots=10)
    world.post("0003", "bidders/BD000001/order/", price="5100", lots=10)
    (trade,) = world.at("2019-09-20 15:00").get("ZCE", "allotments/")
    assert (trade["payment"], trade["proceeds"]) == ("255000.00", "250000.00")
    assert world.moved("price_difference", legs__party="0002", legs__amount__gt=0) == 5_000
    assert world.audit() == []


@pytest.mark.parametrize(("funds", "state", "holder"), [(500_100, "handed_over", B1), (500_099, "ended", S1)])
def test_an_efp_takes_a_fifth_closes_at_the_close_and_hands_over_next_morning(sugar, funds, state, holder):
    sugar.deposit("0002", funds)
    sugar.post("0001", "efps/", **EFP, goods="receipts", place="W1", goods_price="5000")
    sugar.post("0002", "efps/EF000001/confirm/")
    assert sugar.moved("prepayment") == 100_000
    assert sugar.post("ZCE", "efps/EF000001/approve/")["state"] == "approved" and sugar.audit() == []
    sugar.at("2019-09-04 15:00")
    assert CloseOut.objects.filter(lots=10, price=5500).count() == 2
    assert sugar.get("0002", "cash-due/")[0]["cost"] == ("0.00" if holder == B1 else "100000.00")
    sugar.at("2019-09-05 09:00")
    assert sugar.get("0002", "efps/EF000001/")["state"] == state and sugar.holdings() == (
        {S1: 10, B1: 10} if holder == B1 else {S1: 20}
    )
    assert (sugar.moved("proceeds"), sugar.moved("damages")) == (
        (400_000, 0) if holder == B1 else (0, 100_000)
    )
    assert sugar.audit() == []


def test_an_efp_cannot_take_lots_that_a_response_has_bound(sugar):
    sugar.respond(B1, sugar.offer(S1, "SR1909", "W1", 6), 6)
    sugar.post("0001", "efps/", **EFP, goods="other", file=scan())
    sugar.post("0002", "efps/EF000001/confirm/")
    assert "has committed 6" in sugar.refusal("ZCE", "efps/EF000001/approve/")


def test_an_efp_whose_side_lacks_the_lots_is_rejected_at_the_close(sugar):
    for number, buyer in (("EF000001", B2), ("EF000002", B1)):
        sugar.post("0001", "efps/", **EFP | {"counterparty": buyer}, goods="other", file=scan())
        sugar.post("0002", f"efps/{number}/confirm/")
        sugar.post("ZCE", f"efps/{number}/approve/")
    sugar.at("2019-09-04 15:00")
    assert [row["state"] for row in sugar.get("0001", "efps/")] == ["complete", "rejected"]
    assert CloseOut.objects.count() == 2 and sugar.moved("commission") == 200


def test_efp_intentions_are_public_without_their_client(sugar):
    wish = {
        "contract": "SR1909",
        "account": S1,
        "side": "seller",
        "lots": 10,
        "terms": "Old crop at W1",
        "contact": "Desk",
    }
    number = sugar.post("0001", "efp-intentions/", **wish)["number"]
    (shown,) = sugar.get(None, "public/efp-intentions/")
    assert (
        shown["terms"] == wish["terms"]
        and S1 not in str(shown)
        and sugar.get("0002", "efp-intentions/") == []
    )
    sugar.post("0001", f"efp-intentions/{number}/withdraw/")
    assert sugar.get(None, "public/efp-intentions/") == []


def test_each_exchange_keeps_its_own_funds_staff_and_rows(sugar):
    dalian = sugar.user("DCE", "DCE", "exchange")
    sugar.deposit("0002", 700)
    offer = sugar.offer(S1, "SR1909", "W1", 5)
    assert {row["exchange"]: row["funds"] for row in sugar.get("0002", "cash-due/")} == {
        "DCE": "0.00",
        "ZCE": "700.00",
    }
    assert [sugar.get("0002", f"statement/?exchange={code}")["closing"] for code in ("DCE", "ZCE")] == [
        "0.00",
        "700.00",
    ]
    assert (
        sugar.get("DCE", "declarations/")
        == sugar.get("DCE", "intentions/")
        == sugar.get("DCE", "entries/")
        == []
    )
    assert sugar.request("DCE", "statement/?exchange=ZCE&member=0002").status_code == 400
    assert [row["number"] for row in sugar.get("ZCE", "intentions/")] == [offer]
    staff = signed_in("ZCE")
    assert staff.get(f"/admin/portal/user/{dalian.pk}/password/").status_code == 404
    assert "not a contract of ZCE" in staff.post("/admin/portal/contract/add/", {"code": "c1909"}).text
    setting = {"name": "margin_rate", "value": "0.3", "since": "2019-01-01"}
    assert "valid choice" in staff.post("/admin/portal/setting/add/", setting | {"exchange": "DCE"}).text
    assert (
        "this exchange"
        in staff.post("/admin/portal/setting/add/", setting | {"exchange": "ZCE", "product": "c"}).text
    )
