import pytest

from tests.support.depot import Depot
from tests.support.world import B1, OTHER, S1, S2, scan

TERMS = {
    "contract": "m2505",
    "side": "seller",
    "account": S1,
    "counterparty": B1,
    "lots": 50,
    "price": "2950",
}
BY_RECEIPTS = {**TERMS, "goods": "receipts", "place": "W1"}
EFP = "efps/EF000001"


@pytest.fixture
def meal(db):
    depot = Depot()
    depot.receipts(S1, "m", "W1", 50)
    depot.positions(
        "2025-05-07", "m2505", (S1, -30, "2025-03-03"), (S1, -30, "2025-04-01"), (B1, 60, "2025-03-03")
    )
    depot.quotes("m2505", 3000)
    depot.deposit("0002", 1_475_000)
    yield depot
    assert depot.audit() == []


def applied(depot, terms=BY_RECEIPTS):
    number = depot.act("0001", "efps", **terms)["number"]
    depot.act("0002", f"efps/{number}/confirm")
    return depot


def positions(depot):
    return sorted(
        (one["account"], one["side"], one["opened"], one["lots"]) for one in depot.get("DCE", "positions/")
    )


def test_an_efp_closes_the_oldest_lots_is_published_and_stays_out_of_the_delivery_price(meal):
    applied(meal)
    assert (meal.funds("0002"), meal.holdings()) == (0, {f"{S1} frozen": 50})
    assert "after the close" in meal.refused("DCE", f"{EFP}/approve")
    assert meal.get(None, "public/efps/") == []
    meal.at("2025-05-08 15:00").act("DCE", f"{EFP}/approve")
    assert positions(meal) == [(S1, "short", "2025-04-01", 10), (B1, "long", "2025-03-03", 10)]
    assert (meal.moved("proceeds"), meal.funds("0002"), meal.holdings()) == (1_180_000, -500, {B1: 50})
    assert sorted(one["profit"] for one in meal.get("DCE", "close-outs/")) == ["-25000.00", "25000.00"]
    assert [(one["contract"], one["lots"]) for one in meal.get(None, "public/efps/")] == [("m2505", 50)]
    meal.invoice("EF000001", 1_475_000)
    assert meal.at("2025-05-19 15:00").row(EFP)["state"] == "complete"
    assert meal.get("DCE", "close-outs/?day=2025-05-19")[0]["price"] == "3000.0000"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"price": "2819"}, "2,820 to 3,180"),
        ({"price": "3181"}, "2,820 to 3,180"),
        ({"price": "2950.5"}, "whole ticks"),
        ({"lots": 51}, "50 free lots"),
        ({"quantity": "510"}, "must equal"),
        ({"counterparty": OTHER}, "institutional"),
        ({"counterparty": S1}, "different clients"),
        ({"goods": "other", "place": ""}, "agreement"),
        ({"goods": "other", "place": "", "quantity": "499"}, "must cover"),
        ({"contract": "jd2507"}, "other than receipts"),
        ({"contract": "lh2507"}, "other than receipts"),
        ({"contract": "pg2507", "place": "F1", "lots": 1}, "no valid qualification"),
    ],
)
def test_an_application_that_breaks_a_rule_is_refused(meal, change, cause):
    meal.account(OTHER, "individual")
    if "contract" in change:
        meal.quotes(change["contract"], 3000, "2025-05-07")
    assert cause in meal.refused("0001", "efps", **BY_RECEIPTS | change)
    assert meal.get("DCE", "efps/") == [] and meal.holdings() == {S1: 50}


def test_both_sides_must_apply_by_two_on_a_day_up_to_the_third_before_the_last(meal):
    meal.at("2025-05-14 13:59").act("0001", "efps", **BY_RECEIPTS)
    assert "Only 0002" in meal.refused("0001", f"{EFP}/confirm")
    assert "Too late" in meal.at("2025-05-14 14:00").refused("0002", f"{EFP}/confirm")
    assert "up to 2025-05-14" in meal.at("2025-05-15 09:00").refused("0001", "efps", **BY_RECEIPTS)
    assert (meal.row(EFP)["state"], meal.holdings()) == ("lapsed", {S1: 50})


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["lapsed", "rejected", "withdrawn"])
def test_an_application_that_is_not_approved_gives_everything_back(meal, ending):
    applied(meal)
    if ending == "withdrawn":
        meal.act("0002", f"{EFP}/withdraw", reason="Changed our mind")
    elif ending == "rejected":
        assert "Too late" in meal.at("2025-05-08 16:00").refused("0002", f"{EFP}/withdraw", reason="x")
        meal.act("DCE", f"{EFP}/reject", reason="Not bona fide")
    assert meal.at("2025-05-08 21:00").row(EFP)["state"] == ending
    assert (meal.funds("0002"), meal.holdings(), meal.moved("commission")) == (1_475_000, {S1: 50}, 0)


def test_the_buyer_must_have_the_money_and_both_the_positions_at_the_close(meal):
    meal.act("0001", "efps", **BY_RECEIPTS, goods_price="2951")
    assert "free funds" in meal.refused("0002", f"{EFP}/confirm")
    meal.deposit("0002", 500)
    meal.act("0002", f"{EFP}/confirm")
    meal.at("2025-05-08 15:30").positions(
        "2025-05-08", "m2505", (S1, -60, "2025-03-03"), (B1, 49, "2025-03-03")
    )
    assert "held 49 lots" in meal.refused("DCE", f"{EFP}/approve")
    assert positions(meal)[0][3] == 60


def test_other_goods_move_no_money_can_open_positions_and_need_both_proofs(meal):
    meal.account(S2)
    applied(
        meal, {**TERMS, "account": S2, "opens": True, "goods": "other", "quantity": "520", "file": scan()}
    )
    meal.at("2025-05-08 15:00").act("DCE", f"{EFP}/approve")
    assert (S2, "long", "2025-05-08", 50) in positions(meal) and (B1, "long", "2025-03-03", 10) in positions(
        meal
    )
    assert (meal.moved("commission"), meal.funds("0002"), meal.get("DCE", "billings/")) == (
        1000,
        1_474_500,
        [],
    )
    meal.act("0001", f"{EFP}/prove", kind="handover", file=scan())
    assert meal.todos("0002", "prove")
    meal.act("0002", f"{EFP}/prove", kind="payment", file=scan())
    assert meal.row(EFP)["state"] == "complete" and not meal.todos("0001", "prove")


def test_a_corrected_quote_is_checked_again_and_no_file_undoes_an_approval(meal):
    applied(meal).at("2025-05-08 15:00").quotes("m2505", 3200, "2025-05-07")
    assert "within the limits" in meal.refused("DCE", f"{EFP}/approve")
    meal.quotes("m2505", 3000, "2025-05-07")
    meal.act("DCE", f"{EFP}/approve")
    row = {"code": S1, "contract": "m2505", "side": "short", "lots": 60, "opened": "2025-03-03"}
    assert (
        meal.request(
            "DCE", "uploads/", {"kind": "positions", "day": "2025-05-08", "rows": [row], "load": True}
        ).status_code
        == 400
    )
