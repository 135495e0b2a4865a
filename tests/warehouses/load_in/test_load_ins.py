import pytest

from tests.support.pages import signed_in
from tests.support.world import S1, scan
from warehouses.models import Designation, PickupPoint


def test_the_deposit_comes_back_for_what_arrives_and_the_rest_goes_to_the_warehouse(depot):
    route = depot.forecast(lots=10)
    assert depot.funds("0001") == 999_000
    truck = depot.act("WH1", f"{route}/weigh", vehicle="T0", weighed="30")["number"]
    depot.act("WH1", f"trucks/{truck}/strike-out", reason="Not ours")
    depot.bring(route, "75", moisture="14.2", impurity="1")
    assert (depot.funds("0001"), depot.funds("WH1")) == (999_750, 250)
    assert depot.act("WH1", f"{route}/apply")["registered_lots"] == 7
    depot.act("DCE", f"{route}/approve")
    assert depot.holdings() == {S1: 7}
    assert depot.fees() == [("quality_premium", 1400)]


@pytest.mark.parametrize(("accepted", "kept"), [(False, 0), (True, 1000)])
def test_a_forecast_lapses_after_its_last_day_and_forfeits_only_if_accepted(depot, accepted, kept):
    route = depot.forecast(accept=accepted)
    assert depot.at("2025-06-06 16:00").row(route)["state"] != "lapsed"
    assert depot.at("2025-06-09 16:00").row(route)["state"] == "lapsed"
    assert (depot.funds("WH1"), depot.funds("0001")) == (kept, 1_000_000 - kept)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"arrival_day": "2025-05-10"}, "from 2025-05-11 to 2025-06-07"),
        ({"lots": 10_001}, "free funds"),
        ({"product": "i", "lots": 100}, "brand"),
        ({"product": "i", "lots": 100, "brand": "EX"}, "origin"),
        ({"product": "i", "lots": 100, "brand": "EX", "origin": "domestic"}, "factory receipts only"),
        ({"product": "i", "lots": 100, "brand": "EX", "origin": "imported", "in_sacks": True}, "gunny"),
        ({"product": "pg", "place": "F1"}, "applies for receipts itself"),
    ],
)
def test_a_forecast_that_does_not_fit_is_refused_and_holds_nothing(depot, change, cause):
    goods = {"owner": S1, "product": "c", "place": "W1", "lots": 10, "arrival_day": "2025-05-12"}
    assert cause in depot.refused("0001", "load-ins", **goods | change)
    assert depot.funds("0001") == 1_000_000 and depot.get("DCE", "load-ins/") == []


def test_capacity_counts_receipts_goods_to_come_and_goods_not_yet_taken_away(depot):
    depot.limit("W1", "c", capacity_lots=30)
    depot.receipts(S1, "c", "W1", 15)
    out = depot.deregister("c", "W1", 5)
    depot.forecast(lots=10)
    third = depot.forecast(lots=6, accept=False)
    assert "room for 5 more lots" in depot.refused("WH1", f"{third}/accept")
    depot.pick_up(out, 10)
    depot.act("WH1", f"{third}/accept")


def test_iron_ore_is_registered_dry_and_only_with_its_checked_papers(depot):
    route = depot.forecast("i", 200, brand="EX", origin="imported")
    assert depot.funds("0001") == 600_000
    depot.bring(route, "21000", iron="62.5", moisture="8")
    assert "Certificate of analysis, Title certificate" in str(depot.todos("0001", "add-paper")[0].title)
    assert "PDF, OFD" in depot.refused("0001", f"{route}/add-paper", kind="title", file=scan(b"MZ"))
    for kind in ("analysis", "delivery_order", "stack"):
        depot.act("WH1", f"{route}/add-paper", kind=kind, file=scan())
    paper = "papers/" + depot.act("0001", f"{route}/add-paper", kind="title", file=scan())["number"]
    assert "Title certificate" in depot.refused("WH1", f"{route}/apply")
    depot.act("WH1", f"{paper}/reject", reason="No seal")
    assert depot.todos("0001", "add-paper")
    paper = "papers/" + depot.act("0001", f"{route}/add-paper", kind="title", file=scan())["number"]
    depot.act("WH1", f"{paper}/accept")
    applied = depot.act("WH1", f"{route}/apply")
    assert applied["registered_lots"] == 100 and "19,320" in applied["working"][1]["text"]
    depot.act("DCE", f"{route}/reject", reason="Look again")
    depot.act("WH1", f"{route}/apply")
    depot.act("DCE", f"{route}/approve")
    (receipt,) = depot.get("0001", "receipts/")
    assert (receipt["quality_premium"], receipt["brand_premium"], receipt["expires_on"]) == (
        "22.5000",
        "15.0000",
        "2025-09-30",
    )
    assert [depot.request(user, f"{paper}/file/").status_code for user in ("0001", "WH1", "0002", "LAB")] == [
        200,
        200,
        404,
        403,
    ]


@pytest.mark.slow
def test_a_load_ins_page_tells_whoever_must_act_why_the_button_is_gone(depot):
    def page(user):
        return signed_in(user).get(f"/{route}/").content.decode()

    route = depot.forecast()
    depot.bring(route, "100", moisture="15.1", impurity="1")
    assert "finds the goods not deliverable" in page("WH1")
    assert "finds the goods not deliverable" not in page("0001")

    route = depot.forecast()
    depot.bring(route, "100", moisture="13", impurity="1")
    depot.act("WH1", f"{route}/apply")
    assert "is not designated for" not in page("DCE")
    Designation.objects.filter(place="W1", product="c").delete()
    assert "is not designated for" in page("DCE") and f"{route}/approve/" not in page("DCE")


def test_sacks_and_the_gradings_deduction_come_off_the_weight(depot):
    route = depot.forecast(lots=20, in_sacks=True)
    # 202.16 t with 12 sacks of 0.9 kg a tonne is 200 t. Impurity of 2.5% takes off 1.5%.
    depot.bring(route, "202.16", moisture="13", impurity="2.5")
    applied = depot.act("WH1", f"{route}/apply")
    assert applied["registered_lots"] == 19 and applied["working"][2]["text"].endswith("197")


def test_goods_that_fail_cannot_be_registered_and_only_some_products_may_skip_inspection(depot):
    route = depot.forecast()
    assert depot.bring(route, "100", moisture="15.1", impurity="1")["deliverable"] is False
    assert "not deliverable" in depot.refused("WH1", f"{route}/apply")
    assert "must be inspected" in depot.refused("WH1", f"{route}/waive-inspection")
    depot.act("WH1", f"{route}/decline", reason="Wet")
    ore = depot.forecast("i", 100, brand="EX", origin="imported")
    job = depot.act("WH1", f"{ore}/waive-inspection")["number"]
    assert depot.act("WH1", f"inspections/{job}/report", values={"iron": 61, "moisture": 7})["deliverable"]


def test_a_report_needs_every_value_its_own_agency_and_a_fee_within_the_cap(depot):
    route = depot.forecast()
    report = "inspections/" + depot.act("WH1", f"{route}/inspect", agency="LAB")["number"] + "/report"
    good = {"moisture": "13", "impurity": "1"}
    assert "Only LAB" in depot.refused("WH1", report, values=good)
    for values, cause in (
        ({"moisture": "13"}, "impurity (%) is missing"),
        ({**good, "colour": "1"}, "not asked for"),
        ({**good, "moisture": "NaN"}, "NaN"),
        ({**good, "moisture": "101"}, "from 0 to 100"),
        ({**good, "moisture": ["13", "14"]}, "one value for each sample"),
    ):
        assert cause in depot.refused("LAB", report, values=values)
    assert "100.00 yuan" in depot.refused("LAB", report, values=good, fee="100.01")
    depot.act("LAB", report, values=good, fee="100")
    assert "cannot be done now" in depot.refused("LAB", report, values=good)
    assert depot.fees() == [("inspection", 100)]


def test_a_product_with_no_standard_cannot_be_graded(depot):
    depot.place("W1", "l")
    job = depot.act("WH1", f"{depot.forecast('l')}/inspect", agency="LAB")["number"]
    assert "no quality standard yet" in depot.refused(
        "LAB", f"inspections/{job}/report", values={"sack_weight": "25"}
    )


def test_no_fee_is_recorded_before_the_forecast_is_accepted(depot):
    route = depot.forecast(accept=False)
    assert "cannot be done now" in depot.refused("WH1", f"{route}/fees", kind="service", amount="10")


def test_no_button_accepts_goods_that_there_is_no_room_for(depot):
    route = depot.forecast(lots=10, accept=False)
    button = f'class="button plain" href="/{route}/accept/"'
    assert button in signed_in("WH1").get(f"/{route}/").text
    depot.limit("W1", "c", capacity_lots=5)
    assert button not in signed_in("WH1").get(f"/{route}/").text
    assert "room for 5 more lots" in signed_in("WH1").get(f"/{route}/accept/").text


def test_handling_fees_together_stay_within_the_cap(depot):
    depot.limit("W1", "c", load_in_cap=8)
    route = depot.forecast()
    depot.act("WH1", f"{route}/weigh", vehicle="T1", weighed="100")
    depot.act("WH1", f"{route}/fees", kind="load_in", amount="500")
    assert "800.00 yuan" in depot.refused("WH1", f"{route}/fees", kind="load_in", amount="300.01")
    depot.act("WH1", f"{route}/fees", kind="load_in", amount="-100")
    depot.act("WH1", f"{route}/fees", kind="load_in", amount="400")
    assert sum(amount for _, amount in depot.fees()) == 800


def test_a_factory_with_a_dynamic_premium_needs_a_fixed_one_and_settles_it_with_the_owner(depot):
    depot.limit("F1", "i", premium=30)
    goods = {"owner": S1, "product": "i", "place": "F1", "lots": 100, "brand": "EX", "origin": "domestic"}
    point = {"exchange_id": "DCE", "place_id": "F1", "product": "i"}
    port = PickupPoint.objects.create(**point, name="Port", dynamic=True).number
    assert "fixed premium" in depot.refused("WH1", "load-ins/factory", **goods)
    works = PickupPoint.objects.create(**point, name="Works").number
    depot.act("DCE", "load-ins/" + depot.act("WH1", "load-ins/factory", **goods)["number"] + "/approve")
    assert "fixed by the exchange" in depot.refused("WH1", f"pickup-points/{works}/quote", premium="1")
    depot.act("WH1", f"pickup-points/{port}/quote", premium="-12.5")

    buyer = "000200000007"
    depot.positions("2025-05-07", "i2505", (S1, -100, "2025-03-03"), (buyer, 100, "2025-03-03"))
    depot.quotes("i2505", 760, "2025-05-08")
    depot.deposit("0002", 7_600_000)
    depot.declare(S1, "i2505", "F1", 100)
    assert depot.at("2025-05-13 09:00").row("deliveries/D000001")["payment"] == "7600000.00"
    assert "pick-up points" in depot.refused(
        "0002", "load-outs", owner=buyer, product="i", place="F1", lots=100
    )
    depot.deregister("i", "F1", 100, buyer, point=port)
    assert depot.fees() == [("brand_premium", 150_000), ("point_premium", -125_000)]


def test_a_warehouse_cannot_take_the_deposit_early_or_overrule_an_agency(depot):
    route = depot.forecast("i", 100, brand="EX", origin="imported")
    depot.act("WH1", f"{route}/weigh", vehicle="T1", weighed="30")
    depot.act("WH1", f"{route}/finish")
    assert depot.funds("0001") == 1_000_000
    job = depot.act("WH1", f"{route}/inspect", agency="LAB")["number"]
    depot.act("LAB", f"inspections/{job}/report", values={"iron": "50", "moisture": "9"})
    assert "only an agency's report" in depot.refused("WH1", f"{route}/waive-inspection")
