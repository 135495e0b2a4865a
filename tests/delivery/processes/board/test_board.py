"""Board delivery through the API. Everything is matched on Tuesday 1 July 2025, and paid for on the 3rd."""

from datetime import date
from decimal import Decimal

import pytest

from delivery.models import Delivery
from delivery.models.board import Batch, Shipment
from delivery.processes.board import batches, close
from portal.core import clock
from portal.core.rules import Rulebook
from portal.models import Todo
from rulebook.errors import Refusal
from tests.support.pages import signed_in
from tests.support.quay import APPLES, BUYER, COAL, SELLER, WHEAT, YARN, four_goods_paid_for
from tests.support.world import beijing, built_once, scan

pytestmark = pytest.mark.django_db
quay = built_once(four_goods_paid_for)


def test_the_side_that_misses_the_form_pays_20_percent_and_a_form_in_dispute_goes_to_the_exchange(quay):
    form = {"conveyance": "truck", "start_day": "2025-07-07"}
    # The seventh working day, counted from the notice day of 2 July.
    assert "to 2025-07-10" in quay.refused("ZC", BUYER, "file-form", **form | {"start_day": "2025-07-11"})
    assert "Choose the agency" in quay.refused("ZC", BUYER, "file-form", **form)
    assert "QAP only" in quay.refused("AP", BUYER, "file-form", **form, point="Elsewhere")
    assert "Only 0002" in quay.refused("PM", SELLER, "file-form", **form)
    assert [todo.amount for todo in quay.todos(BUYER, "file-form")] == [64_000, 80_000, 480_000, 3_200_000]
    for product in ("PM", "AP", "CY"):
        quay.on(product, BUYER, "file-form", **form)
    for product in ("AP", "CY"):
        quay.on(product, SELLER, "send-back", reason="Not what we agreed")
    assert "has until" in quay.refused("AP", "ZCE", "end", blame="both", reason="Neither gave way")

    quay.at("2025-07-04 13:30")
    assert "Too late" in quay.refused("ZC", BUYER, "file-form", **form, agency="LAB")
    quay.at("2025-07-04 15:00")
    assert quay.default("ZC") == [("unconfirmed", True, False, 200, 3_200_000)]
    assert quay.default("PM") == [("unconfirmed", False, True, 20, 480_000)]
    assert quay.paid("PM", "refund") == 2_410_000
    assert quay.default("AP") == [] and len(quay.todos("ZCE", "page")) == 2

    quay.on("AP", "ZCE", "end", blame="both", reason="Neither gave way")
    assert quay.on("CY", "ZCE", "uphold-form", reason="The rules allow it")["state"] == "open"
    quay.at("2025-07-07 15:00")
    assert quay.paid("AP", "fine") == 2 * 16_000
    assert quay.audit() == []


def test_sides_that_clear_themselves_get_everything_back(quay):
    quay.agree("CY", clearing="sides")
    quay.at("2025-07-03 15:00")
    # The seller's own premium of 100 was part of the payment.
    assert (quay.paid("CY", "refund"), quay.paid("CY", "margin_refund")) == (402_000, 80_000)
    assert (quay.ship("CY")["state"], quay.paid("CY", "proceeds"), quay.default("CY")) == ("done", 0, [])
    assert quay.audit() == []


def test_wheat_is_paid_batch_by_batch_and_a_failed_batch_is_replaced(quay):
    quay.agree("PM")
    quay.deliver("PM", "500", WHEAT)
    assert quay.deliver("PM", "490", WHEAT | {"moisture": "14"})["state"] == "rejected"
    assert "must first be loaded" in quay.refused("PM", SELLER, "render")
    assert "At most 530 t" in quay.refused("PM", SELLER, "load", carrier="T", tonnes="531", values=WHEAT)
    assert "is missing" in quay.refused("PM", SELLER, "load", carrier="T", tonnes="5")

    batch = quay.on("PM", SELLER, "load", carrier="Trucks", tonnes="499.8", values=WHEAT)
    # The seller's own re-inspection does not stand in for the buyer's word on the weight.
    assert quay.retest(batch, SELLER, moisture="13.5")["state"] == "pending"
    assert quay.costs() == [(SELLER, 450), (BUYER, 450)]
    again = {"indicators": "moisture", "reason": "Doubt"}
    assert "only once" in quay.refusal(BUYER, f"shipment-batches/{batch['number']}/reinspect/", **again)
    assert "only the exchange" in quay.refusal(
        SELLER, f"shipment-batches/{batch['number']}/strike/", reason="No"
    )
    quay.batch(batch, BUYER, "confirm")

    # At 13.5% moisture 2% is added, so 499.8 t count as 490: 990 t at 2,410.
    assert quay.on("PM", SELLER, "render")["payment"] == "2385900.00"
    quay.at("2025-07-07 14:59")
    assert quay.paid("PM", "proceeds") == 0
    quay.at("2025-07-07 15:00")
    # The refunds include the advance for the re-inspection.
    assert (quay.paid("PM", "proceeds"), quay.paid("PM", "refund")) == (1_908_720, 24_100 + 2000)
    assert quay.get(SELLER, f"billings/{quay.ship('PM')['delivery']}/")["due_day"] == "2025-07-16"
    assert quay.audit() == []


def test_apples_keep_their_declared_grade_unless_the_reinspection_finds_a_lower_one(quay):
    quay.agree("AP")
    check = {"pieces": 1000, "checked_pieces": 20, "gross_kilograms": "430", "container_kilograms": "30"}
    first, second = (quay.on("AP", SELLER, "load", carrier="Truck", values=APPLES, **check) for _ in range(2))
    assert Decimal(first["tonnes"]) == 20
    assert Decimal(quay.retest(first, BUYER, quality_tolerance="5")["premium"]) == -400
    assert quay.costs() == [(BUYER, 900)]
    assert Decimal(quay.retest(second, BUYER, width="78")["premium"]) == -1500
    assert quay.costs() == [(SELLER, 900), (BUYER, 900)]
    for batch in (first, second):
        quay.batch(batch, BUYER, "confirm")
    assert quay.on("AP", SELLER, "render")["payment"] == "282000.00"  # 20 × 7,600 + 20 × 6,500

    claim = quay.on("AP", BUYER, "object", grounds="A truck was counted twice", file=scan())
    quay.at("2025-07-03 15:00")
    assert "at most 282,000" in quay.refusal(
        "ZCE", f"shipment-claims/{claim['number']}/decide/", payment="282001", reason="More"
    )
    quay.claim(claim, "ZCE", "decide", payment="280000", reason="As the slips show")
    quay.at("2025-07-04 15:00")
    assert quay.paid("AP", "proceeds") == 224_000
    assert quay.audit() == []


def test_yarn_that_is_not_as_declared_costs_the_seller_20_percent_after_three_working_days(quay):
    quay.agree("CY")
    first, second = (
        quay.on("CY", SELLER, "load", carrier="Truck", tonnes="10", values=YARN) for _ in range(2)
    )
    assert quay.retest(first, BUYER, tenacity="14.6", neps="390")["state"] == "pending"
    quay.batch(first, BUYER, "confirm")
    assert quay.retest(second, BUYER, tenacity="14.1")["state"] == "proposed"
    assert quay.costs() == [(SELLER, 900), (BUYER, 900)]
    quay.at("2025-07-08 16:00")
    assert quay.default("CY") == []
    quay.at("2025-07-09 15:00")
    assert quay.default("CY") == [("quality", False, True, 2, 40_000)]
    assert quay.paid("CY", "proceeds") == Decimal("160800")  # 80% of 10 t at 20,100
    assert quay.audit() == []


def test_each_ship_of_coal_has_its_own_tolerance_and_the_loser_pays_for_a_reinspection(quay):
    quay.agree("ZC", conveyance="ship", ships=2, agency="LAB")
    assert "The agency gives" in quay.refused("ZC", SELLER, "load", carrier="Example 1", tonnes="10000")
    first = quay.measure("10700")
    with pytest.raises(Refusal, match="moisture is missing"):
        figures = {code: Decimal(value) for code, value in COAL.items() if code != "moisture"}
        batch = Batch.objects.get()
        batches.set_quality(batch, Rulebook(clock.today()).agreed(batch.shipment.delivery), figures)
    second = quay.measure("9400", calorific="5600")
    assert "All the ships" in quay.refused("ZC", SELLER, "load", carrier="Example 3")
    again = {"indicators": "moisture", "reason": "Wet"}
    assert "calorific, sulphur" in quay.refusal(
        BUYER, f"shipment-batches/{first['number']}/reinspect/", **again
    )
    assert quay.retest(second, BUYER, calorific="5000")["state"] == "confirmed"
    assert quay.costs() == [(SELLER, 900)]
    assert quay.audit() == []

    # Five working days of silence confirm the first. 10,500 t at 800, and 9,300 t at 800 − 90 − 5.
    quay.at("2025-07-10 16:00")
    assert "must first be loaded" in quay.refused("ZC", SELLER, "render")
    quay.at("2025-07-11 15:00")
    assert quay.on("ZC", SELLER, "render")["payment"] == "14956500.00"


def test_the_seller_cannot_leave_out_a_ship_by_prescribing_little_for_it(quay):
    quay.agree("ZC", conveyance="ship", ships=2, agency="LAB")
    batch = quay.measure("18900", prescribed_tonnes="19400")
    for side in (SELLER, BUYER):
        quay.batch(batch, side, "confirm")
    assert "must first be loaded" in quay.refused("ZC", SELLER, "render")
    assert any("remaining 600 t" in str(todo.title) for todo in quay.todos(SELLER, "load"))


def test_a_close_that_runs_late_takes_no_time_from_the_buyers_answer_or_the_invoice(quay):
    quay.agree("AP")
    quay.agree("CY")
    quay.deliver("AP", "40", APPLES)
    quay.deliver("CY", "20", YARN)
    quay.on("CY", SELLER, "render")
    quay.on("CY", BUYER, "confirm")
    Shipment.objects.filter(product="AP").update(last_day="2025-07-02")
    clock.move_to(beijing("2025-07-09 10:00"))
    with clock.as_of(beijing("2025-07-03 15:00")):
        close.run("ZCE", Rulebook(clock.today()), date(2025, 7, 3))
    assert quay.ship("AP")["rendered_on"] == "2025-07-09"
    assert quay.get(SELLER, f"billings/{quay.ship('CY')['delivery']}/")["due_day"] == "2025-07-18"


@pytest.mark.parametrize("waived", [False, True])
def test_coal_that_fails_before_loading_is_the_sellers_default_unless_the_buyer_takes_it(quay, waived):
    quay.agree("ZC", conveyance="ship", agency="LAB")
    # The buyer asks on the last day, which must not leave the seller without time to load.
    Shipment.objects.filter(product="ZC").update(last_day="2025-07-03")
    report = quay.on("ZC", BUYER, "inspect")["report"]
    assert quay.ship("ZC")["last_day"] > quay.get("LAB", f"inspections/{report}/")["due_day"]
    assert "Loading waits" in quay.refused("ZC", SELLER, "load", carrier="Example 1")
    quay.post("LAB", f"inspections/{report}/report/", values=COAL | {"sulphur": "1.2"})
    if waived:
        Shipment.objects.filter(product="ZC").update(last_day="2025-07-02")
        assert quay.on("ZC", BUYER, "waive")["last_day"] == "2025-07-04"
        ship = quay.measure("20000", sulphur="1.2")
        report = quay.get("LAB", f"inspections/{ship['report']}/")
        assert ship["deliverable"] and report["premium"] is None
        assert "always taken" in signed_in("LAB").get(f"/inspections/{ship['report']}/").text
        told = {todo.party_id for todo in Todo.objects.all() if "tonne: 627.20" in str(todo.title)}
        assert told == {SELLER, BUYER}  # 80% of 800 − 16
    else:
        quay.at("2025-07-09 15:00")
        assert quay.default("ZC") == [("quality", False, True, 200, 3_200_000)]


def test_a_late_fine_is_paid_only_once_the_exchange_has_confirmed_it(quay):
    quay.agree("ZC", conveyance="ship", agency="LAB", start_day="2025-07-03")
    quay.agree("PM", start_day="2025-07-03")
    quay.at("2025-07-04 10:00")
    days = {"first_day": "2025-07-03", "last_day": "2025-07-04", "grounds": "Nobody came"}
    assert "must lie from" in quay.refused(
        "ZC", SELLER, "claim-fine", **days | {"last_day": "2025-07-05"}, file=scan()
    )
    coal = quay.on("ZC", SELLER, "claim-fine", **days, file=scan())
    wheat = quay.on("PM", BUYER, "claim-fine", **days, tonnes="300", file=scan())
    assert (coal["amount"], wheat["amount"], quay.moved("late_fee")) == ("40000.00", "3000.00", 0)
    assert "already been raised" in quay.refused("ZC", SELLER, "claim-fine", **days, file=scan())
    assert "may not" in quay.refusal(SELLER, f"shipment-claims/{coal['number']}/charge/")
    assert "from 1 to 2 days" in quay.refusal("ZCE", f"shipment-claims/{coal['number']}/charge/", days=0)
    before = quay.funds(SELLER)
    quay.claim(coal, "ZCE", "charge", days=1)
    quay.claim(wheat, "ZCE", "charge")
    assert quay.funds(SELLER) - before == 20_000 - 3000


def test_termination_pays_for_what_came_and_charges_the_rest_after_two_working_days_of_silence(quay):
    quay.agree("PM", start_day="2025-07-03")
    quay.deliver("PM", "420", WHEAT)
    assert "have until 2025-07-31" in quay.refused(
        "PM", BUYER, "ask-termination", grounds="Slow", file=scan()
    )
    quay.make_overdue("PM")
    # A batch that is always open would hold the application off.
    assert "for a deferral" in quay.refused("PM", SELLER, "load", carrier="T", tonnes="5", values=WHEAT)
    quay.on("PM", BUYER, "ask-termination", grounds="Slow", file=scan())
    assert "Nothing is loaded" in quay.refused("PM", SELLER, "load", carrier="T", tonnes="5", values=WHEAT)
    quay.at("2025-07-09 16:00")
    assert quay.default("PM") == []
    quay.at("2025-07-10 15:00")
    # 580 t are missing, which is 12 lots of 50 t.
    assert quay.default("PM") == [("not_loaded", False, True, 12, 288_000)]
    assert quay.paid("PM", "proceeds") == 809_760  # 80% of 420 t at 2,410
    assert quay.audit() == []


def test_a_seller_that_keeps_the_speed_is_deferred_and_an_objection_goes_to_the_exchange(quay):
    quay.agree("PM", daily_tonnes="100")
    quay.agree("AP")
    quay.deliver("PM", "100", WHEAT)
    unanswered = quay.on("AP", SELLER, "load", carrier="Truck", tonnes="10", values=APPLES)
    assert "steps in only after" in quay.refusal("ZCE", f"shipment-batches/{unanswered['number']}/confirm/")
    quay.make_overdue("PM").make_overdue("AP")
    # 1,000 t at 100 t a day from the 4th.
    assert "have until 2025-07-13" in quay.refused(
        "PM", BUYER, "ask-termination", grounds="Slow", file=scan()
    )

    assert "must first be confirmed" in quay.refused(
        "AP", BUYER, "ask-termination", grounds="Slow", file=scan()
    )
    quay.batch(unanswered, "ZCE", "confirm")
    claim = quay.on("AP", BUYER, "ask-termination", grounds="Slow", file=scan())
    quay.claim(claim, SELLER, "contest", reason="The buyer sent no trucks")
    quay.on("AP", "ZCE", "end", blame="buyer", reason="It sent no trucks")
    asked = quay.on("PM", SELLER, "ask-deferral", last_day="2025-08-08", grounds="Flood")
    assert quay.on("PM", "ZCE", "defer", last_day="2025-08-08", reason="Flood")["last_day"] == "2025-08-08"
    assert quay.get(SELLER, f"billings/{quay.ship('PM')['delivery']}/")["due_day"] == "2025-08-19"
    assert quay.get(SELLER, f"shipment-claims/{asked['number']}/")["state"] == "accepted"
    quay.at("2025-07-07 15:00")
    assert quay.default("AP") == [("not_loaded", True, False, 3, 48_000)]
    assert quay.audit() == []


@pytest.mark.slow
def test_what_nobody_decides_ends_with_the_money_returned(quay):
    Delivery.objects.update(agreed_settings={"board_longstop_period": "3 calendar days"})
    quay.agree("AP")
    quay.deliver("AP", "10", APPLES)
    batch = quay.on("AP", SELLER, "load", carrier="Truck", tonnes="5", values=APPLES)
    quay.batch(batch, BUYER, "reinspect", indicators="width", reason="Small")
    quay.agree("ZC", conveyance="ship", agency="LAB")
    ship = quay.measure("20000")
    quay.batch(ship, BUYER, "reinspect", indicators="ash", reason="Doubt")
    quay.batch(ship, "ZCE", "assign", agency="LAB")
    quay.make_overdue("AP").make_overdue("ZC").at("2025-07-07 15:00")
    # Coal that has sailed is paid for by the first report.
    assert (quay.paid("ZC", "proceeds"), quay.paid("ZC", "refund")) == (12_800_000, 2000)
    assert not quay.todos("LAB", "report")
    assert (quay.paid("AP", "proceeds"), quay.paid("AP", "refund")) == (64_000, 240_000 + 2000)
    assert quay.default("AP") == [] and not quay.todos("ZCE", "assign")
    assert quay.audit() == []


def test_the_pages_take_the_indicators_and_other_firms_see_nothing(quay):
    row, seller = quay.agree("PM"), signed_in(SELLER)
    url = f"/shipments/{row['number']}/"
    typed = {"carrier": "Trucks", "tonnes": "300"} | {f"value_{code}": value for code, value in WHEAT.items()}
    assert (
        "Sprouted kernels (%) is missing" in seller.post(f"{url}load/", typed | {"value_sprouted": ""}).text
    )
    assert "Nothing has been done yet" in seller.post(f"{url}load/", typed).text
    assert seller.post(f"{url}load/", typed | {"confirmed": "1"}).url == url
    (todo,) = quay.todos(BUYER, "confirm")
    assert todo.amount == 723_000 and "723,000.00" in signed_in(BUYER).get(todo.url).text
    page = signed_in(BUYER).get(url).text
    assert "Example Granary" in page and "<h2>Batches</h2>" in page
    assert [signed_in(user).get(url).status_code for user in ("0003", "LAB")] == [404, 403]
    assert quay.get("0003", "shipment-batches/") == quay.get("LAB", "shipment-batches/") == []
    assert signed_in(BUYER).get(f"/shipments/{quay.ship('ZC')['number']}/file/").status_code == 200


@pytest.mark.slow
def test_a_delivery_that_ends_with_no_goods_and_no_fault_does_not_read_as_complete(quay):
    quay.agree("PM", start_day="2025-07-03")
    quay.at("2025-08-01 10:00").on("PM", "ZCE", "end", blame="neither", reason="A flood")
    quay.at("2025-08-01 15:00")
    (delivery,) = quay.get(BUYER, "deliveries/?contract=PM2507")
    assert (delivery["state"], quay.default("PM"), quay.audit()) == ("withdrawn", [], [])
