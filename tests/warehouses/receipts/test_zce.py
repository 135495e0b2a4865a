"""ZCE's receipts from load-in to load-out, and what is settled on the way (ZCE 4, 19, 53, 71 and 104)."""

from datetime import date
from decimal import Decimal as D

import pytest

from portal.core.rules import Rulebook
from portal.models import Setting
from tests.support.granary import Granary
from tests.support.pages import signed_in
from tests.support.world import B1, OTHER, S1, built_once
from warehouses.load_out import consignments, expiry
from warehouses.models import Designation, Fee, LoadOut, Place, Registration
from warehouses.receipts import storage_days

pytestmark = pytest.mark.django_db


granary = built_once(Granary)


@pytest.mark.parametrize(
    ("product", "place", "cause"),
    [
        ("FG", "W1", "factory receipts only"),
        ("WH", "F1", "storage warehouses only"),
        ("CF", "F1", "storage and transit warehouses only"),
        ("SR", "T1", "storage and factory warehouses only"),
    ],
)
def test_a_product_has_only_its_own_kinds_of_receipt(granary, product, place, cause):
    assert cause in granary.refused("ZCE", "receipts", **granary.goods(product, 8, place))


@pytest.mark.slow
def test_a_premium_invoice_has_one_recipient_and_a_rejection_gives_new_time(granary):
    granary.receipts(S1, "WH", "W1", 3)
    granary.account(OTHER)
    granary.sell("WH", 2)
    transfer = granary.act("0001", "transfers", **granary.goods("WH", 1), buyer=OTHER)["number"]
    granary.act("0003", f"transfers/{transfer}/accept")
    for owner in (B1, B1, OTHER):
        granary.deregister("WH", "W1", 1, owner=owner)
    first, second, third = (f"premium-invoices/{todo.subject}" for todo in granary.todos("0001", "issue"))
    assert not granary.act("0001", f"{first}/issue", serial="25000001")["warnings"]
    assert "cover both sums" in str(granary.act("0001", f"{second}/issue", serial="25000001")["warnings"])
    assert "another client" in granary.refused("0001", f"{third}/issue", serial="25000001")
    granary.at("2025-08-18 10:00")
    assert granary.act("WH1", f"{first}/reject", reason="Wrong sum")["due_day"] == "2025-08-20"


def test_premiums_and_overage_pass_from_the_deregistrant_to_the_registrant(granary):
    route = granary.bring("WH", 3, "61", "stability=12 extension_area=100 moisture=13")
    granary.act("WH1", f"{route}/apply")
    assert "overage_price" in granary.refused("ZCE", f"{route}/approve")
    granary.setting("WH", "overage_price", "2500")
    granary.act("ZCE", f"{route}/approve")
    # 61 t less 1% is 60.39 t. The deposit is 9% of 1,200 + 4,800 + 975.
    assert granary.fees(route) == {
        "place_premium": -1200,
        "quality_premium": -4800,
        "overage": -975,
        "vat_deposit": D("627.75"),
    }

    Designation.objects.update(premium=999)
    granary.sell("WH", 2)
    out = granary.deregister("WH", "W1", 2, owner=B1)
    assert granary.fees(out) == {"place_premium": 800, "quality_premium": 3200, "overage": 650}
    assert granary.due(out) == (D("40.663"), "open")  # 40.26 t, and 1% for its moisture
    (todo,) = granary.todos("0001", "issue")
    invoice = f"premium-invoices/{todo.subject}"
    assert todo.amount == 4650 and granary.request("0003", f"{invoice}/").status_code == 404
    assert granary.request("0002", f"{invoice}/issue/", {"serial": "25000001"}).status_code == 403
    assert "cannot be done now" in granary.refused("WH1", f"{invoice}/confirm")
    granary.act("0001", f"{invoice}/issue", serial="25000001")
    granary.act("WH1", f"{invoice}/reject", reason="Wrong buyer")
    assert granary.fees(invoice) == {} and granary.todos("0001", "issue")
    granary.act("0001", f"{invoice}/issue", serial="25000002")
    granary.act("WH1", f"{invoice}/confirm")
    assert granary.fees(invoice) == {"vat_deposit": D("-418.50")}
    for user in ("0001", "0002", "WH1"):
        assert "4,650.00" in signed_in(user).get(f"/{invoice}/").text
        assert todo.subject in signed_in(user).get("/premium-invoices/").text
    assert "Added for quality" in signed_in("0002").get(f"/{out}/").text

    # The registrant takes the rest itself: no invoice, and the warehouse is left with nothing.
    assert granary.fees(granary.deregister("WH", "W1", 1))["vat_deposit"] == D("-209.25")
    assert len(granary.get("ZCE", "premium-invoices/")) == 1
    assert sum(Fee.objects.values_list("amount", flat=True)) == 0

    granary.pick_up(out, "40.563", member="0002")
    granary.act("0002", f"{out}/waive-rest")
    assert Fee.objects.latest("pk").amount == -250 and not granary.audit()


def test_expiry_settles_by_the_registrations_figures_and_needs_no_price(granary):
    granary.setting("SR", "overage_price", "6000")
    granary.register(granary.bring("SR", 3, "29.9", produced_on="2025-01-10"))
    granary.sell("SR", 1)
    Setting.objects.filter(name="overage_price").update(since="2026-01-01")
    last = date(2025, 11, 28)
    assert expiry.expire("ZCE", Rulebook(last), last) == 2
    assert granary.total("overage") == granary.total("place_premium") == 0
    assert sorted(LoadOut.objects.values_list("quantity", flat=True)) == [D("9.967"), D("19.933")]


def test_a_net_discount_needs_no_deposit_or_invoice(granary):
    route = granary.register(granary.bring("WH", 1, "20", "stability=6"))
    assert granary.fees(route) == {"place_premium": -400, "quality_premium": 5200}
    granary.sell("WH", 1)
    out = granary.deregister("WH", "W1", 1, owner=B1)
    assert granary.fees(out) == {"place_premium": 400, "quality_premium": -5200}
    assert granary.get("ZCE", "premium-invoices/") == []


def test_cotton_comes_into_transit_with_its_age_and_keeps_its_quality_premium_for_the_payment(granary):
    goods = granary.goods("CF", 8, "T1", arrival_day="2025-08-04")
    assert "day on which it was produced" in granary.refused("0001", "load-ins", **goods)
    assert ">T1" in signed_in("0001").get("/load-ins/new/", {"product": "CF"}).text
    route = granary.bring("CF", 8, "40", "main_colour=1", place="T1", produced_on="2024-11-02")
    assert granary.fees(granary.register(route)) == {}
    (receipt,) = granary.get("0001", "receipts/")
    assert (receipt["produced_on"], receipt["expires_on"]) == ("2024-11-02", "2026-03-31")
    assert D(receipt["quality_premium"]) == 100
    out = granary.deregister("CF", "T1", 8)
    granary.pick_up(out, 40)
    assert granary.due(out) == (40, "complete")


def test_a_factorys_sugar_needs_its_day_of_production(granary):
    goods = granary.goods("SR", 1, "F1")
    assert "day on which it was produced" in granary.refused("WH1", "load-ins/factory", **goods)
    goods["produced_on"] = "2025-01-10"
    paid = {"storage_paid_through": "2025-08-05"}
    assert "day of registration" in granary.refused("WH1", "load-ins/factory", **goods, **paid)
    factory = signed_in("WH1")
    assert "storage_paid_through" not in factory.get("/load-ins/factory/", {"product": "SR"}).text
    assert factory.post("/load-ins/factory/", goods).status_code == 302
    route = "load-ins/" + granary.get("WH1", "load-ins/")[0]["number"]
    granary.act("ZCE", f"{route}/approve")
    assert granary.fees(route) == {"place_premium": -300, "vat_deposit": 39}
    assert granary.get("0001", "receipts/")[0]["expires_on"] == "2025-11-28"


def test_grade_two_sugar_waits_for_august_and_storage_is_collected_on_the_first_trading_day(granary):
    granary.setting("WH", "storage_fee", "0.5")
    receipt = granary.receipts(S1, "WH", "W1", 3)["number"]
    assert "Owner pays (yuan) -1,200.00" in signed_in("0001").get(f"/receipts/{receipt}/").text.replace(
        "−", "-"
    )
    route = granary.bring("SR", 1, "10", "grade=2", produced_on="2025-01-10")
    assert "from 2025-08-01" in granary.at("2025-07-31 09:00").refused("WH1", f"{route}/apply")
    granary.deregister("WH", "W1", 1)
    granary.at("2025-08-01 14:00")
    assert granary.fees(granary.register(route))["quality_premium"] == 500
    assert granary.moved("storage") == 0
    # 60 t on 30 July, the day of registration, and 40 t on the 31st, when the rest got its notice.
    assert granary.at("2025-08-01 15:00").moved("storage") == 50


def test_alloys_are_counted_net_of_their_bags_both_ways(granary):
    route = granary.register(granary.bring("SF", 2, "10.025", fee="300"))
    assert granary.fees(route) == {"inspection": 300, "place_premium": -200, "vat_deposit": 26}
    out = granary.deregister("SF", "W1", 2)
    granary.pick_up(out, "10.025")
    assert granary.due(out) == (10, "complete")


def test_a_reinspection_goes_by_the_load_out_limits_and_adds_weight(granary):
    route = granary.register(granary.bring("RI", 2, "40", fee="300"))
    assert "inspection" not in granary.fees(route)  # the warehouse bears it
    damp, stale = (granary.deregister("RI", "W1", 1) for _ in range(2))
    decided = granary.reinspect(damp, "20", fatty_acid="22", moisture="14")
    assert (decided["warehouse_at_fault"], decided["state"]) == (True, "done")
    assert granary.due(damp) == (D("20.2"), "open")
    amended = {"values": {"fatty_acid": "22", "moisture": "13"}}
    assert "cannot be amended" in granary.refusal(
        "LAB", f"inspections/{decided['inspection']}/report/", **amended
    )
    assert granary.reinspect(stale, "20", fatty_acid="22.1")["state"] == "waiting"


@pytest.mark.parametrize(
    ("found", "deliverable", "due"),
    [("fatty_acid=22 moisture=14", True, (D("20.2"), "open")), ("fatty_acid=22.1", False, (20, "complete"))],
)
def test_a_factorys_certificate_goes_by_the_load_in_limits_and_adds_weight(granary, found, deliverable, due):
    granary.receipts(S1, "LR", "F1", 1)
    out = granary.deregister("LR", "F1", 1)
    granary.pick_up(out, 20)
    assert granary.certify(out, "LR", found)["deliverable"] == deliverable
    assert granary.due(out) == due


def test_added_weight_brings_back_no_remainder_and_bears_no_late_fee(granary):
    granary.setting("LR", "overage_price", "2500")
    granary.setting("LR", "late_pickup_fee", "2")
    granary.receipts(S1, "LR", "F1", 1)
    out = granary.deregister("LR", "F1", 1)
    granary.pick_up(out, "19.9")
    granary.act("0001", f"{out}/waive-rest")
    granary.certify(out, "LR", "moisture=14")
    assert granary.due(out) == (D("20.1"), "open")
    row, later = LoadOut.objects.get(), date(2025, 8, 10)
    assert consignments.late_fee(row, Rulebook(later).of_goods("LR"), later).result == 0
    granary.act("0001", f"{out}/waive-rest")
    assert granary.total("overage") == -750  # 0.1 t, and then the 0.2 t that was added


@pytest.mark.parametrize("certified_first", [True, False])
def test_a_factorys_coal_is_settled_by_its_certificate_and_its_weight(granary, certified_first):
    granary.quotes("ZC2508", 590, "2025-07-29")
    granary.receipts(S1, "ZC", "F1", 200)
    out = granary.deregister("ZC", "F1", 200)
    granary.pick_up(out, 19499, seals=["A1"])
    assert "At most 500" in granary.refused("0001", f"{out}/waive-rest")
    granary.pick_up(out, 1)
    steps = [
        lambda: granary.certify(out, "ZC", "calorific=5000 sulphur=0.8 moisture=21.32"),
        lambda: granary.act("0001", f"{out}/waive-rest"),
    ]
    for step in steps if certified_first else reversed(steps):
        step()
    # 19,500 t less 1.3% at 590 − 90 − 8, against the 20,000 t at 590 that the receipts stood for.
    assert granary.total("quality_premium") + granary.total("overage") == D("19246.5") * 492 - 20000 * 590
    if certified_first:
        assert granary.reinspect(out, "1000", "2025-07-30", calorific="4900")["warehouse_at_fault"]
        assert Fee.objects.latest("pk").amount == -9870  # 10 yuan less, on 1,000 t less 1.3%


def test_the_day_of_deregistration_is_free_also_for_one_who_sold_on_that_day(granary):
    granary.receipts(S1, "WH", "W1", 1)
    granary.sell("WH", 1)
    granary.deregister("WH", "W1", 1, owner=B1)
    assert not storage_days.unbilled(Registration.objects.all(), date(2025, 7, 31))


def test_refusals_and_working_cite_no_article_of_dce(granary):
    route, _ = granary.weigh_in("WH", 1, "20")
    assert "Iron Ore" not in granary.refused("WH1", f"{route}/apply")
    granary.act("WH1", f"{route}/fees", kind="load_in", amount="10")
    assert [one.article for one in Fee.objects.get().working] == ["ZCE 104"]
    granary.receipts(S1, "WH", "W1", 1)
    assert "Iron Ore" not in granary.refused("0001", "load-outs", **granary.goods("WH", 1), customs="import")


def test_the_report_form_offers_choices_and_the_api_takes_yes_and_no(granary):
    _, job = granary.weigh_in("SR", 1, "10", produced_on="2025-01-10")
    assert '<option value="2">Grade 2</option>' in signed_in("LAB").get(f"/inspections/{job}/report/").text
    found = {"grade": "1", "colour_value": "100", "packaging": False}
    assert granary.act("LAB", f"inspections/{job}/report", values=found)["deliverable"] is False


def test_the_public_reads_the_standard_of_each_stage(granary):
    def firmness(query):
        return granary.get(None, f"public/standards/AP/?{query}")[-1]["minimum"]

    assert (firmness(""), firmness("stage=board"), firmness("day=2025-10-01")) == ("6.5", "6", "7")
    for query in ("stage=x", "day=x"):
        assert granary.request(None, f"public/standards/AP/?{query}").status_code == 400
    page = signed_in(None).get("/public/standards/", {"product": "WH", "stage": "load_out"}).text
    assert "for each full 0.5, weight plus 1%" in page and "premium -260" in page


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "fields"),
    [
        ("brand", {"code": "B", "manufacturer": "M", "premium": 0}),
        ("indicator", {"code": "b", "bands-TOTAL_FORMS": 0, "bands-INITIAL_FORMS": 0}),
        ("pickuppoint", {"place": "F1", "premium": 0}),
        (
            "place",
            {
                "code": "W9",
                "kind": "storage",
                "operator": "WH1",
                "designations-TOTAL_FORMS": 1,
                "designations-INITIAL_FORMS": 0,
                "designations-0-premium": 0,
            },
        ),
    ],
)
def test_staff_enter_only_their_own_exchanges_products(granary, table, fields):
    def add(exchange, product):
        chosen = {"exchange": exchange, "name": "N", "product": product, "designations-0-product": product}
        return staff.post(f"/admin/warehouses/{table}/add/", fields | chosen)

    staff = signed_in("ZCE")
    assert "is a product of DCE, not of ZCE" in add("ZCE", "c").text
    assert add("DCE", "c").status_code == 200 and not Place.objects.filter(exchange="DCE")
    assert add("ZCE", "SR").status_code == 302
