"""Reference data and the calendar, against business that is under way at a warehouse."""

from decimal import Decimal as D

import pytest

from portal.core import clock
from portal.models import Party, Todo
from tests.support.depot import Depot
from tests.support.farm import Farm
from tests.support.granary import Granary
from tests.support.pages import signed_in
from tests.support.world import B1, S1, beijing, scan
from warehouses.models import Band, Brand, Designation, Indicator, PickupPoint, Place


def test_a_load_in_keeps_the_standard_the_brand_and_the_settings_of_its_forecast(depot):
    route = depot.forecast("i", 100, brand="EX", origin="imported")
    Brand.objects.update(premium=40, is_active=False)
    Band.objects.update(premium=9)
    Indicator.objects.filter(code="iron").update(minimum=63)
    depot.indicator("i", "sulphur", maximum=1)
    depot.setting("i", "inspection_fee_cap", "0.01")
    depot.act("WH1", f"{route}/weigh", vehicle="Ship", weighed="10900")
    depot.act("WH1", f"{route}/finish")
    job = depot.act("WH1", f"{route}/inspect", agency="LAB")["number"]
    depot.act("LAB", f"inspections/{job}/report", values={"iron": "62", "moisture": "8"}, fee="500")
    for kind in ("analysis", "title", "delivery_order", "stack"):
        depot.act("WH1", f"{route}/add-paper", kind=kind, file=scan())
    depot.act("WH1", f"{route}/apply")
    depot.act("DCE", f"{route}/approve")
    (receipt,) = depot.get("0001", "receipts/")
    assert (D(receipt["quality_premium"]), D(receipt["brand_premium"])) == (15, 15)


def test_a_standard_that_was_missing_at_the_forecast_is_taken_once_entered(depot):
    depot.place("W1", "l")
    route = depot.forecast("l")
    depot.indicator("l", "ash", maximum=1)
    assert depot.bring(route, "50", ash="0.5", sack_weight="25")["deliverable"]


def change(place, /, **changes):
    """Save the place's page in the admin with these changes, and give the answer."""
    row, designations = Place.objects.get(pk=place), Designation.objects.filter(place=place).order_by("pk")
    data = {"name": row.name, "operator": row.operator_id, "takes_bonded": "on"}
    data |= dict.fromkeys(("designations-TOTAL_FORMS", "designations-INITIAL_FORMS"), len(designations))
    for index, one in enumerate(designations):
        line = {"id": one.pk, "place": place, "product": one.product, "premium": one.premium}
        data |= {f"designations-{index}-{name}": value for name, value in line.items()}
    return signed_in("DCE").post(f"/admin/warehouses/place/{place}/change/", data | changes)


def test_the_admin_refuses_what_would_strand_business_at_a_place(depot):
    Party.objects.create(code="WH2", kind="warehouse", name="示例二库")
    route = depot.forecast(accept=False)
    depot.receipts(S1, "i", "W1", 100, bonded=True)
    for changes, cause in (
        ({"designations-0-DELETE": "on"}, "such as LI000001"),
        ({"designations-1-DELETE": "on"}, "such as W000001"),
        ({"designations-1-product": "m"}, "cannot be removed"),
        ({"operator": "WH2"}, "The operator cannot change"),
        ({"takes_bonded": ""}, "must take bonded goods"),
    ):
        assert cause in change("W1", **changes).text
    depot.act("0001", f"{route}/withdraw")
    assert change("W1", **{"designations-0-DELETE": "on"}).status_code == 302
    assert change("F1", operator="WH2", takes_bonded="").status_code == 302
    goods = {"owner": S1, "product": "c", "place": "W1", "lots": 10, "arrival_day": "2025-05-12"}
    assert "not designated" in depot.refused("0001", "load-ins", **goods)


def test_a_site_keeps_a_product_that_is_declared_or_matched_there(db):
    farm = Farm().offer_hogs()
    index = list(
        Designation.objects.filter(place="H1").order_by("pk").values_list("product", flat=True)
    ).index("lh")
    for time in ("2025-05-08 10:00", "2025-05-09 09:00"):
        farm.at(time)
        assert "cannot be removed" in change("H1", **{f"designations-{index}-DELETE": "on"}).text


def test_a_bonded_sale_keeps_the_figures_of_the_day_on_which_the_buyer_accepted(depot):
    depot.setting("i", "import_fees", "1")
    depot.setting("i", "import_duty_rate", "0")
    depot.account(B1)
    depot.receipts(S1, "i", "W1", 100, bonded=True)
    depot.quotes("i2505", 760)
    depot.deposit("0002", 7_000_000)
    goods = {"owner": S1, "product": "i", "place": "W1:bonded", "lots": 100, "buyer": B1}
    route = (
        "transfers/"
        + depot.act("0001", "transfers/bonded", **goods, price="700", serial="25000009")["number"]
    )
    depot.act("0002", f"{route}/accept")
    depot.limit("W1", "i", premium=40)
    depot.setting("i", "import_duty_rate", "0.2", since="2025-05-08")
    depot.act("DCE", f"{route}/approve")
    assert (depot.funds("0001"), depot.funds("0002")) == (8_000_000, 0)


def test_a_registration_pays_the_premium_that_its_place_had_at_the_forecast(db):
    granary = Granary()
    Designation.objects.filter(place="W1", product="WH").update(premium=20)
    route = granary.bring("WH", 2, "40")
    Designation.objects.filter(place="W1", product="WH").update(premium=70)
    assert granary.fees(granary.register(route))["place_premium"] == -800


def test_a_pick_up_point_keeps_its_kind_while_its_factory_has_receipts(depot):
    point = PickupPoint.objects.create(exchange_id="DCE", place_id="F1", product="i", name="Works")
    depot.receipts(S1, "i", "F1", 100)
    staff, address = signed_in("DCE"), f"/admin/warehouses/pickuppoint/{point.pk}"
    assert (
        "Owners rely"
        in staff.post(f"{address}/change/", {"name": "Works", "premium": 0, "dynamic": "on"}).text
    )
    assert "Owners rely" in staff.post(f"{address}/delete/", {"post": "yes"}).text
    assert PickupPoint.objects.get().dynamic is False


@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("place", {"code": "w1", "kind": "storage", "operator": "WH1"}),
        ("brand", {"code": "ex", "product": "i", "manufacturer": "Mine", "premium": 0}),
    ],
)
def test_a_code_cannot_differ_from_another_only_in_its_case(depot, table, row):
    lines = {"designations-TOTAL_FORMS": 0, "designations-INITIAL_FORMS": 0}
    page = signed_in("DCE").post(
        f"/admin/warehouses/{table}/add/", row | lines | {"exchange": "DCE", "name": "Twin"}
    )
    assert f"There is already {row['code'].upper()}" in page.text


@pytest.mark.parametrize(
    ("registered", "expires"),
    [
        ("2025-06-10 10:00", "2025-06-11"),
        ("2025-06-10 16:00", "2025-06-11"),
        ("2025-06-13 16:00", "2025-06-16"),
        ("2025-06-14 10:00", "2025-06-16"),
    ],
)
def test_an_egg_receipt_lives_one_trading_day_from_the_day_of_its_registration(db, registered, expires):
    depot = Depot(registered)
    assert depot.receipts(S1, "jd", "E1", 2)["expires_on"] == expires
    (warning,) = depot.at(f"{expires} 09:00").todos("0001", "expiry")
    assert warning.due_at == beijing(f"{expires} 15:00")


def test_a_warning_of_expiry_stands_through_a_later_closure(db):
    depot = Depot("2025-06-10 10:00")
    depot.receipts(S1, "jd", "E1", 2)
    depot.at("2025-06-10 16:00")
    closure = {"day": "2025-06-17", "kind": "market_closed", "confirmed": 1}
    assert signed_in("DCE").post("/admin/portal/calendarday/add/", closure, follow=False).status_code == 302
    (warning,) = depot.todos("0001", "expiry")
    assert warning.due_at == beijing("2025-06-11 15:00")


def close_market(day):
    closure = {"day": day, "kind": "market_closed", "confirmed": 1}
    assert signed_in("DCE").post("/admin/portal/calendarday/add/", closure, follow=False).status_code == 302


def test_a_closure_on_the_day_of_expiry_gives_an_egg_receipt_its_trading_day(db):
    depot = Depot("2025-06-10 10:00")
    depot.receipts(S1, "jd", "E1", 2)
    depot.at("2025-06-10 16:00")
    close_market("2025-06-11")
    assert depot.get("0001", "receipts/")[0]["expires_on"] == "2025-06-12"
    assert [one.due_at for one in depot.todos("0001", "expiry")] == [beijing("2025-06-12 15:00")]


def test_a_closure_puts_off_the_collection_of_storage_that_has_been_billed(db):
    depot = Depot("2025-06-27 10:00")
    depot.receipts(S1, "c", "W1", 30)
    depot.at("2025-07-01 16:00")
    close_market("2025-07-03")
    assert [one["due_day"] for one in depot.get("0001", "storage-charges/")] == ["2025-07-04"]
    # 300 t for three days of June, at 0.60.
    assert depot.at("2025-07-04 14:00").moved("storage") == 0
    assert depot.at("2025-07-04 16:00").moved("storage") == 540


def overdue():
    return list(Todo.objects.filter(state="open", due_at__lte=clock.now()).values_list("party", "kind"))


def test_a_late_acceptance_opens_nothing_overdue_and_one_after_the_last_day_is_refused(depot):
    depot.setting("i", "forecast_period", "5 calendar days")
    first, second = (depot.forecast("i", 100, accept=False, brand="EX", origin="imported") for _ in "12")
    depot.at("2025-05-13 09:00").act("WH1", f"{first}/accept")
    assert overdue() == [("WH1", "accept")]
    assert "had to arrive by 2025-05-13" in depot.at("2025-05-14 09:00").refused("WH1", f"{second}/accept")
    assert "had to arrive by 2025-05-13" in signed_in("WH1").get(f"/{second}/accept/").text


def test_the_time_to_apply_runs_from_the_day_on_which_the_weighing_ends(depot):
    route = depot.forecast()
    depot.at("2025-05-12 16:00").act("WH1", f"{route}/weigh", vehicle="Train", weighed="100")
    depot.act("WH1", f"{route}/finish")
    assert depot.todos("WH1", "page")[0].due_at.date().isoformat() == "2025-05-14"


def test_the_last_warning_of_expiry_is_not_overdue(db):
    depot = Depot("2025-09-29 09:00")
    depot.receipts(S1, "i", "W1", 100)
    assert depot.at("2025-09-29 16:00").todos("0001", "expiry")[0].due_at == beijing("2025-09-30 15:00")
