"""Slips in what comes into a warehouse, and putting them right."""

from decimal import Decimal as D

import pytest

from portal.models import Document
from rulebook.contracts import rules_for
from rulebook.likelihood import doubt_about
from rulebook.standards import published_standard
from tests.support.depot import Depot
from tests.support.pages import signed_in
from tests.support.world import S1, S2, built_once, scan

CORN, ORE = "load-ins/LI000001", "load-ins/LI000002"
GOOD = {"moisture": "13", "impurity": "1"}


@built_once
def _yard():
    """200 t of corn and 10,000 t of ore, both expected today."""
    depot = Depot()
    depot.forecast(lots=20)
    depot.forecast("i", 100, brand="EX", origin="imported")
    depot.quotes("i2505", 760, "2025-05-08")
    return depot.at("2025-05-12 09:00")


@pytest.fixture
def yard(_yard, db):
    return _yard


def warnings(answer):
    return " ".join(one["message"] for one in answer["warnings"])


def weigh(yard, weight, vehicle="辽B12345", route=CORN):
    return yard.act("WH1", f"{route}/weigh", vehicle=vehicle, weighed=weight)


def inspect(yard, route=CORN, weight="200"):
    weigh(yard, weight, "Train 1", route)
    yard.act("WH1", f"{route}/finish")
    return "inspections/" + yard.act("WH1", f"{route}/inspect", agency="LAB")["number"]


@pytest.mark.parametrize(
    ("route", "earlier", "vehicle", "weight", "words"),
    [
        (CORN, [], "辽B12345", "31.5", ""),
        (CORN, [], "Train 1", "204", ""),
        (ORE, [], "Ship", "10900", ""),
        (CORN, ["99.8", "99.8"], "辽B12345", "0.4", ""),
        (CORN, [], "辽B12345", "3150", "total to 3,150 t, but the forecast is for 200 t"),
        (ORE, [], "辽B·12345", "315", "a road truck carries 100 t at most"),
        (CORN, [], "辽B12345", "0.315", "seldom under 1 t"),
        (CORN, ["30", "32"], "辽B12345", "3.15", "the other loads weigh about 31 t"),
        (CORN, ["30"], "辽c 00000", "31.5", "already weighed in on 2025-05-12, with 30 t"),
    ],
)
def test_an_unlikely_truck_is_queried(yard, route, earlier, vehicle, weight, words):
    for index, other in enumerate(earlier):
        weigh(yard, other, f"辽C0000{index}", route)
    found = warnings(weigh(yard, weight, vehicle, route))
    assert words in found and bool(found) == bool(words)


def test_a_truck_outside_its_days_is_queried(yard):
    early = yard.forecast(arrival_day="2025-05-20")
    assert "expected from 2025-05-20 to 2025-06-11" in warnings(weigh(yard, "30", route=early))


def test_the_page_asks_first_and_the_flag_goes_with_its_truck(yard):
    page = signed_in("WH1").post(f"/{CORN}/weigh/", {"vehicle": "T1", "weighed": "3150"}).text
    assert "the forecast is for 200 t" in page and yard.get("WH1", "trucks/") == []
    truck = weigh(yard, "3150")["number"]
    assert "the forecast is for 200 t" in signed_in("0001").get(f"/{CORN}/finish/").text
    yard.act("WH1", f"trucks/{truck}/strike-out", reason="Mistyped")
    assert yard.row(CORN)["warnings"] == []


def test_a_weight_can_be_amended_until_the_warehouse_applies(yard):
    truck = "trucks/" + weigh(yard, "2000", "Train")["number"]
    yard.act("WH1", f"{CORN}/finish")
    job = "inspections/" + yard.act("WH1", f"{CORN}/inspect", agency="LAB")["number"]
    assert 'value="2000"' in signed_in("WH1").get(f"/{truck}/amend/").text
    yard.act("WH1", f"{truck}/amend", vehicle="Train", weighed="200")
    assert (D(yard.row(CORN)["weighed"]), D(yard.row(job)["quantity"]), yard.row(CORN)["warnings"]) == (
        200,
        200,
        [],
    )
    assert "from “Train, 2,000 t” to “Train, 200 t”" in signed_in("0001").get(f"/{CORN}/").text
    yard.act("LAB", f"{job}/report", values=GOOD)
    yard.act("WH1", f"{CORN}/apply")
    assert "is reviewing" in yard.refused("WH1", f"{truck}/amend", vehicle="Train", weighed="190")


def test_an_owner_that_stops_early_is_shown_and_told_what_it_forfeits(yard):
    assert "No truck has been weighed yet" in signed_in("0001").get(f"/{CORN}/finish/").text
    truck = weigh(yard, "20")["number"]
    # 180 t at 10 yuan.
    assert all("1,800.00" in signed_in("0001").get(f"/{CORN}/{one}/").text for one in ("finish", "withdraw"))
    assert "ends at 20 t, but the forecast is for 200 t" in warnings(yard.act("0001", f"{CORN}/finish"))
    assert "keeps 1,800.00 yuan" in str(yard.todos("0001", "deposit_forfeited")[0].title)
    assert "forfeited" in yard.refused("WH1", f"trucks/{truck}/strike-out", reason="Mistyped")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("route", "values", "field"),
    [
        (CORN, GOOD, None),
        (CORN, {"moisture": "16", "impurity": "0"}, None),
        (ORE, {"iron": "50", "moisture": "9"}, None),
        (CORN, GOOD | {"moisture": "85"}, "moisture"),
        (CORN, GOOD | {"moisture": "1.3"}, "moisture"),
        (ORE, {"iron": "62", "moisture": "85"}, "moisture"),
        (ORE, {"iron": "62", "moisture": "0.08"}, "moisture"),
        (ORE, {"iron": "6.2", "moisture": "8"}, "iron"),
        (ORE, {"iron": "92", "moisture": "8"}, "iron"),
    ],
)
def test_an_unlikely_reading_is_queried_and_flagged_on_the_load_in(yard, route, values, field):
    job = inspect(yard, route, "200" if route == CORN else "10900")
    for answer in (yard.act("LAB", f"{job}/report", values=values), yard.row(route)):
        assert [one["field"] for one in answer["warnings"]] == ([field] if field else [])


def test_a_published_standard_bounds_its_readings():
    coal = published_standard(rules_for("ZC2509"))
    doubted = [doubt_about(coal["calorific"], D(one)) is not None for one in (550, 4300, 6200, 55_000)]
    assert doubted == [True, False, False, True]
    assert doubt_about(coal["moisture"], D("26.32")) is None


def test_an_impossible_reading_is_refused(yard):
    yard.indicator("c", "density", unit="g/L", minimum=650)
    route = yard.forecast(arrival_day="2025-05-20")
    job = yard.act("WH1", f"{route}/inspect", agency="LAB")["number"]
    for density, cause in (("-690", "cannot be negative"), ("banana", "banana")):
        assert cause in yard.refused("LAB", f"inspections/{job}/report", values=GOOD | {"density": density})


def test_a_report_before_any_goods_is_queried_until_another_replaces_it(yard):
    job = yard.act("WH1", f"{CORN}/inspect", agency="LAB")["number"]
    assert "before any goods" in warnings(yard.act("LAB", f"inspections/{job}/report", values=GOOD))
    inspect(yard)
    assert yard.row(CORN)["warnings"] == []
    assert "cannot be amended" in yard.refused("LAB", f"inspections/{job}/report", values=GOOD, fee="1")


def test_a_report_can_be_amended_until_the_warehouse_applies(yard):
    job = inspect(yard)
    yard.act("LAB", f"{job}/report", values=GOOD | {"moisture": "41.2"}, fee="200")
    assert "failed the inspection" in str(yard.todos("WH1", "page")[0].title)
    assert yard.todos("0001", "goods_failed")
    assert "finds the goods not deliverable" in signed_in("WH1").get(f"/{CORN}/apply/").text
    form = signed_in("LAB").get(f"/{job}/report/").text
    assert 'value="41.2"' in form and 'value="200.00"' in form and "Replaces" in form

    amended = yard.act("LAB", f"{job}/report", values=GOOD | {"moisture": "14.2"}, fee="150")
    assert (amended["deliverable"], D(amended["premium"]), amended["warnings"]) == (True, -20, [])
    assert "moisture (%) from 41.2 to 14.2" in signed_in("0001").get(f"/{CORN}/").text
    assert sum(amount for _, amount in yard.fees()) == 150 and not yard.todos("0001", "goods_failed")
    assert "Replaces the earlier report" in str(Document.objects.latest("pk").facts)

    yard.act("WH1", f"{CORN}/apply")
    assert "cannot be amended" in yard.refused("LAB", f"{job}/report", values=GOOD)
    assert "cannot be amended" in signed_in("LAB").get(f"/{job}/report/").text


def test_a_report_on_some_indicators_gives_no_premium(yard):
    yard.bring(CORN, "200", moisture="14.2", impurity="1")
    yard.act("WH1", f"{CORN}/apply")
    yard.act("DCE", f"{CORN}/approve")
    asked = {
        "indicators": "impurity",
        "quantity": "200",
        "grounds": "Dust",
        "contact": "Desk",
        "file": scan(),
    }
    load_out = yard.deregister("c", "W1", 20)
    dispute = yard.act("0001", f"{load_out}/reinspection", **asked)["number"]
    job = yard.act("DCE", f"disputes/{dispute}/assign", agency="LAB")["inspection"]
    report = yard.act("LAB", f"inspections/{job}/report", values={"impurity": "1"})
    assert report["premium"] is None and "fixes no premium" in report["working"][-1]["text"]
    assert "a premium of -20" in str(yard.row(f"disputes/{dispute}")["working"])
    yard.pick_up(load_out, 50)
    assert "cannot be amended" in yard.refused("LAB", f"inspections/{job}/report", values={"impurity": "2"})


def test_goods_of_the_future_are_refused_at_every_door(yard):
    goods = {"owner": S1, "product": "i", "place": "F1", "lots": 100, "produced_on": "2099-01-01"}
    brand = {"brand": "EX", "origin": "imported"}
    for user, route, more in (
        ("DCE", "receipts", {}),
        ("WH1", "load-ins/factory", brand),
        ("0001", "load-ins", brand | {"place": "W1", "arrival_day": "2025-05-20"}),
    ):
        assert "cannot have been produced on 2099-01-01" in yard.refused(user, route, **goods | more)
    upload = yard.request("DCE", "uploads/", {"kind": "receipts", "rows": [goods], "load": True})
    assert "cannot have been produced" in upload.text and yard.holdings() == {}


@pytest.mark.parametrize(("premium", "queried"), [("22.5", False), ("-75", False), ("2250", True)])
def test_an_unlikely_premium_that_is_typed_is_queried(yard, premium, queried):
    goods = {"owner": S1, "product": "i", "place": "F1", "lots": 100, "bonded": True}
    for answer in (
        yard.act("DCE", "receipts", **goods, brand_premium=premium),
        yard.act("WH1", "load-ins/factory", **goods, brand="EX", origin="imported", quality_premium=premium),
    ):
        assert bool(answer.get("warnings")) == queried


def test_a_certificate_of_another_client_or_for_a_lifetime_is_queried(yard):
    yard.certify(S1)
    yard.account(S2)
    filed = {"account": S2, "product": "pg", "serial": "l-1", "valid_until": "2096-01-01", "file": scan()}
    assert [one["field"] for one in yard.act("0001", "certificates", **filed)["warnings"]] == [
        "valid_until",
        "serial",
    ]
