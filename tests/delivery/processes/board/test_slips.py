"""Impossible figures of a board delivery are refused, and unlikely ones are queried."""

import json

import pytest

from delivery.models.board import Shipment
from tests.support.quay import APPLES, BUYER, COAL, SELLER, WHEAT, YARN, describe, four_goods_paid_for
from tests.support.world import B1, S1, built_once, scan

pytestmark = pytest.mark.django_db


def loading():
    world = four_goods_paid_for()
    for product in ("PM", "AP", "CY"):
        world.agree(product, start_day="2025-07-03")
    for product, lots in (("PM", 20), ("AP", 4), ("ZC", 200)):
        world.positions("2025-07-02", f"{product}2507", (S1, -lots, "2025-03-03"), (B1, lots, "2025-03-03"))
    return world


quay = built_once(loading)


def queried(answer):
    return [one.get("field", "") for one in answer["warnings"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("conveyance", "carrier", "tonnes", "fields"),
    [
        ("truck", "豫A·12345", "31.5", []),
        ("truck", "豫A·12345", "315", ["tonnes"]),
        ("truck", "豫A12345、豫A12346", "64", []),
        ("truck", "The day's trucks", "315", []),
        ("truck", "豫A12345", "3.15", ["tonnes"]),
        ("train", "K12345", "900", []),
        ("train", "K12345", "9", ["tonnes"]),
        ("ship", "Example 1", "1000", []),
        ("ship", "Example 1", "10", ["tonnes"]),
    ],
)
def test_a_weight_is_judged_by_its_conveyance(quay, conveyance, carrier, tonnes, fields):
    Shipment.objects.filter(product="PM").update(conveyance=conveyance)
    assert queried(quay.on("PM", SELLER, "load", carrier=carrier, tonnes=tonnes, values=WHEAT)) == fields


@pytest.mark.parametrize(
    ("product", "values", "fields"),
    [
        ("PM", WHEAT | {"moisture": "14"}, []),
        ("PM", WHEAT | {"moisture": "85"}, ["moisture"]),
        ("PM", WHEAT | {"moisture": "1.2"}, ["moisture"]),
        ("AP", APPLES, []),
        ("AP", APPLES | {"width": "820"}, ["width"]),
        ("AP", APPLES | {"quality_tolerance": "0.9"}, ["quality_tolerance"]),
        ("CY", YARN, []),
    ],
)
def test_an_unlikely_indicator_is_queried_and_a_mere_failure_is_not(quay, product, values, fields):
    assert queried(quay.on(product, SELLER, "load", carrier="Trucks", tonnes="10", values=values)) == fields


def test_the_same_plate_twice_and_an_early_batch_are_flagged_to_the_buyer_until_struck(quay):
    load = {"tonnes": "30", "values": WHEAT}
    first = quay.on("PM", SELLER, "load", carrier="豫A12345", **load)
    Shipment.objects.filter(product="PM").update(start_day="2025-07-04")
    second = quay.on("PM", SELLER, "load", carrier="豫a 12345", **load)
    page = quay.page(BUYER, second, "confirm")
    assert f"already in {first['number']}" in page and "starts the loading on 2025-07-04" in page
    assert queried(quay.batch(second, SELLER, "strike", reason="Twice")) == []
    wet = WHEAT | {"moisture": "100"}
    assert "below 100" in quay.refused("PM", SELLER, "load", carrier="T", tonnes="30", values=wet)


def test_the_agencys_slips_reach_both_sides_and_a_new_certificate_shows_the_old(quay):
    row = quay.agree("ZC", conveyance="ship", agency="LAB", start_day="2025-07-03")
    ship = quay.on("ZC", SELLER, "load", carrier="Example 1")
    report, weigh = f"inspections/{ship['report']}/report/", f"shipment-batches/{ship['number']}/weigh/"
    assert "No coal has 55,000" in quay.refusal("LAB", report, values=COAL | {"calorific": "55000"})
    assert "No ship or train" in quay.refusal("LAB", weigh, tonnes="20000000")
    assert "moisture" in queried(quay.post("LAB", report, values=COAL | {"moisture": "85"}))
    assert "tonnes" in queried(quay.post("LAB", weigh, tonnes="200000"))
    for side in (SELLER, BUYER):
        page = quay.page(side, ship, "confirm")
        assert "where 20,000 t are prescribed" in page and "is given as 85" in page
    page = quay.page("LAB", ship, "weigh")
    assert 'value="200000"' in page and "replaces your certificate of 200,000 t" in page
    assert "tonnes" not in queried(quay.post("LAB", weigh, tonnes="19400"))
    assert "at 19,400 t. This replaces its certificate of 200,000 t" in quay.timeline(row["number"])


def test_a_reinspection_far_from_the_first_figure_is_queried(quay):
    batch = quay.on("PM", SELLER, "load", carrier="Trucks", tonnes="300", values=WHEAT)
    assert queried(quay.retest(batch, BUYER, unsound="0.6")) == ["unsound"]


@pytest.mark.slow
def test_unlikely_speeds_deferrals_fines_and_payments_are_queried(quay):
    form = {"conveyance": "train", "agency": "LAB", "start_day": "2025-07-04"}
    assert queried(quay.on("ZC", BUYER, "file-form", **form, daily_tonnes="20")) == ["daily_tonnes"]
    assert queried(quay.on("PM", SELLER, "ask-deferral", last_day="2026-06-08", grounds="Flood")) == [
        "last_day"
    ]
    quay.deliver("PM", "900", WHEAT)
    quay.deliver("AP", "40", APPLES)
    quay.on("AP", SELLER, "render")
    objection = quay.on("AP", BUYER, "object", grounds="Short", file=scan())
    assert queried(quay.claim(objection, "ZCE", "decide", payment="31000", reason="Slips")) == ["payment"]
    quay.at("2025-07-04 10:00")
    days = {"first_day": "2025-07-04", "last_day": "2025-07-04", "grounds": "Slow"}
    fine = quay.on("PM", BUYER, "claim-fine", **days, file=scan())
    assert "only 100 t were still to be loaded" in quay.page("ZCE", fine, "charge")
    assert queried(quay.claim(fine, "ZCE", "charge", tonnes="100")) == []


@pytest.mark.parametrize(
    ("tonnes", "daily", "fields"),
    [
        (300, "30000", ["daily_tonnes"]),
        (300, "3000", ["daily_tonnes"]),
        (300, "600", []),
        # The rules' own speed for wheat, however small the shipment.
        (50, "300", []),
    ],
)
def test_a_daily_rate_far_above_the_whole_shipment_is_queried(quay, tonnes, daily, fields):
    Shipment.objects.filter(product="PM").update(state="matched", quantity=tonnes, lots=tonnes // 50)
    form = {"conveyance": "truck", "start_day": "2025-07-04", "daily_tonnes": daily}
    row = quay.on("PM", BUYER, "file-form", **form)
    assert queried(row) == fields
    assert (f"whole shipment of {tonnes} t" in quay.page(SELLER, row, "confirm-form")) == bool(fields)


def test_no_batch_is_added_once_the_whole_quantity_is_loaded(quay):
    quay.deliver("PM", "1000", WHEAT)
    assert "whole quantity" in quay.refused("PM", SELLER, "load", carrier="T", tonnes="10", values=WHEAT)


def intention(product, lots, **changes):
    goods = {"account": S1, "contract": f"{product}2507", "place": f"Q{product}", "lots": lots}
    return goods | describe(product) | changes


@pytest.mark.parametrize(
    ("product", "lots", "changes", "why"),
    [
        ("PM", 1, {"grade": "banana"}, "not a grade"),
        ("PM", 1, {"grade": "四等"}, "not a grade"),
        ("PM", 1, {"crop_year": "2099"}, "not grown yet"),
        ("ZC", 200, {"dry_volatile": "280"}, "at most 100"),
        ("ZC", 200, {"values": json.dumps(COAL | {"calorific": "55000"})}, "No coal has"),
    ],
)
def test_an_impossible_description_is_refused(quay, product, lots, changes, why):
    assert why in quay.refusal(SELLER, "board-intentions/", **intention(product, lots, **changes))


@pytest.mark.parametrize(
    ("product", "lots", "changes", "fields"),
    [
        ("PM", 1, {"grade": "国标二等"}, []),
        ("PM", 1, {"crop_year": "2005"}, ["crop_year"]),
        ("AP", 2, {"grade": "80#一级"}, []),
        ("AP", 2, {"grade": "banana"}, ["grade"]),
        ("ZC", 200, {}, []),
        ("ZC", 200, {"ash_fusibility": "135"}, ["ash_fusibility"]),
    ],
)
def test_an_unlikely_description_is_queried(quay, product, lots, changes, fields):
    assert queried(quay.post(SELLER, "board-intentions/", **intention(product, lots, **changes))) == fields


def test_an_agency_amends_its_report_until_a_side_has_signed(quay):
    quay.agree("ZC", conveyance="ship", agency="LAB", start_day="2025-07-03")
    ship = quay.measure("20000", calorific="550")
    assert queried(ship) == ["calorific"]
    report = f"inspections/{ship['report']}/report/"
    quay.post("LAB", report, values=COAL)
    assert [todo.amount for todo in quay.todos(BUYER, "confirm")] == [16_000_000]
    assert queried(quay.batch(ship, BUYER, "confirm")) == []
    assert "cannot be amended" in quay.refusal("LAB", report, values=COAL | {"ash": "19"})


def test_the_seller_amends_its_entry_until_the_buyer_has_confirmed_it(quay):
    entry = {"carrier": "豫A12345", "values": WHEAT}
    batch = quay.on("PM", SELLER, "load", **entry, tonnes="315")
    quay.batch(batch, BUYER, "dispute-weight", reason="One truck")
    page, amend = quay.page(SELLER, batch, "amend"), f"shipment-batches/{batch['number']}/amend/"
    assert all(f'value="{one}"' in page for one in ("豫A12345", "315", "12")) and '"2" selected' in page
    assert "already has these figures" in quay.refusal(SELLER, amend, **entry, tonnes="315")
    batch = quay.post(SELLER, amend, **entry, tonnes="31.5")
    assert (batch["weight_disputed"], queried(batch), quay.todos("ZCE", "page")) == (False, [], [])
    assert "Weighed (t) from 315 to 31.5" in quay.timeline(batch["shipment"])
    assert [todo.amount for todo in quay.todos(BUYER, "confirm")] == [75_915]  # at 2,410
    quay.batch(batch, BUYER, "confirm")
    assert "Confirmed" in quay.refusal(SELLER, amend, **entry, tonnes="32")


def test_a_spot_check_is_reopened_with_its_own_figures(quay):
    check = {"pieces": 1000, "checked_pieces": 20, "gross_kilograms": "430.5", "container_kilograms": "30"}
    batch = quay.on("AP", SELLER, "load", carrier="Truck", values=APPLES, **check)
    page = quay.page(SELLER, batch, "amend")
    assert all(f'name="{name}" value="{value}"' in page for name, value in check.items())
    assert 'name="tonnes" value=' not in page
