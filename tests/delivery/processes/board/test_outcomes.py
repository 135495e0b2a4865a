"""What a board delivery says of itself: its statuses, papers, timeline and to-dos, and its agreed terms."""

import re
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from delivery.models import Delivery
from delivery.models.board import Batch, Shipment
from portal.core import clock
from portal.models import Setting, Todo
from rulebook import board
from rulebook.contracts import rules_for_goods
from rulebook.standards import BOARD, published_standard
from tests.support.pages import signed_in
from tests.support.quay import APPLES, BUYER, COAL, SELLER, WHEAT, YARN, four_goods_paid_for
from tests.support.world import beijing, built_once, scan
from warehouses.models import AgreedTerms, Designation, Indicator

pytestmark = pytest.mark.django_db
MIGRATION = import_module("delivery.migrations.0013_board_outcomes")
quay = built_once(four_goods_paid_for)


def apples(width, tolerance, wounded=7):
    given = {"width": width, "quality_tolerance": tolerance, "wounded": wounded}
    return {code: Decimal(value) for code, value in given.items() if value}


@pytest.mark.parametrize(
    ("declared", "found", "stands"),
    [
        # Each of the four classes against each: only a fall from 10% or less to more lets the finding stand.
        *(
            ((width, before), (found_width, after), (before, after) != (9, 14))
            for width in (82, 77)
            for before in (9, 14)
            for found_width in (82, 77)
            for after in (9, 14)
        ),
        ((82, 9), (82, 10), True),
        ((82, 11), (82, 15), True),
        ((82, 9), (82, 10, 9), False),
        ((82, 14), (82, 16), False),
        ((77, 14), (74, 9), False),
        # The report states no tolerance.
        ((82, 9), (77, None, None), False),
        ((77, 9), (82, None, None), True),
    ],
)
def test_the_grade_of_quality_tolerance_decides_a_reinspection_of_apples(declared, found, stands):
    rules = rules_for_goods("AP", beijing("2025-07-01").date())
    limits, first = published_standard(rules, BOARD), apples(*declared)
    assert board.declared_grade_stands(rules, limits, first, first, apples(*found)) is stands


def test_wider_apples_of_a_lower_tolerance_are_paid_as_found_and_the_seller_bears_the_test(quay):
    Shipment.objects.filter(product="AP").update(declared_values=APPLES | {"conforms": "1", "width": "77"})
    quay.agree("AP")
    batch = quay.on("AP", SELLER, "load", carrier="Trucks", tonnes="20", values=APPLES | {"width": "77"})
    batch = quay.retest(batch, BUYER, width="82", quality_tolerance="14")
    assert (Decimal(batch["premium"]), quay.costs()) == (-400, [(SELLER, 900)])
    assert "The seller bears its costs of 900.00 yuan" in quay.news(SELLER)
    quay.batch(batch, BUYER, "confirm")
    paper = quay.paper("board_batch")
    assert paper["Report that counts"].startswith(batch["retest"])
    assert "signed only the figures before the re-inspection" in paper["For the seller"]
    assert paper["For the buyer"].startswith("0002 of 0002, ")


def test_coals_paper_cites_the_reinspection_and_nobody_is_said_to_have_signed_it(quay):
    quay.agree("ZC", conveyance="ship", agency="LAB")
    ship = quay.measure("20000", sulphur="1.2")
    (todo,) = quay.todos(BUYER, "confirm")
    assert "failed the standard" in str(todo.title)
    assert "12,544,000.00 yuan for 20,000 t" in str(todo.consequence)  # 80% of 800 − 16
    quay.batch(ship, BUYER, "confirm")
    assert "You have already confirmed" in quay.page(BUYER, ship, "reinspect")
    ship = quay.retest(ship, SELLER, sulphur="0.6")
    paper = quay.paper("board_batch")
    assert (paper["Report that counts"], paper["For what was not tested again"]) == (
        f"{ship['retest']} · LAB",
        ship["report"],
    )
    assert "asked for a re-inspection" in paper["For the seller"]
    assert "only the figures before" in paper["For the buyer"]


def test_a_batch_is_called_disputed_struck_or_failed_when_it_is(quay):
    row = quay.agree("PM", start_day="2025-07-03")
    first, second, wet = (
        quay.on("PM", SELLER, "load", carrier=name, tonnes="100", values=WHEAT | {"moisture": moisture})
        for name, moisture in (("North", "12"), ("South", "12"), ("West", "14"))
    )
    first = quay.batch(first, BUYER, "dispute-weight", reason="Our scale read 90")
    second = quay.batch(second, SELLER, "strike", reason="Entered twice")
    assert (first["state"], first["weight_disputed"]) == ("pending", True)
    assert (second["state"], second["struck_by"], second["reason"]) == ("withdrawn", SELLER, "Entered twice")
    page = quay.page("ZCE", row)
    assert all(f">{word}<" in page for word in ("Weight disputed", "Struck", "Failed, awaiting confirmation"))
    (staff,), (buyer,) = quay.todos("ZCE", "page"), quay.todos(BUYER, "confirm")
    assert "the buyer disputes: Our scale read 90" in str(staff.title) and str(staff.consequence) in page
    assert (buyer.subject, buyer.amount) == (wet["number"], None) and "failed" in str(buyer.title)
    assert "already disputed" in quay.page(BUYER, first, "dispute-weight")

    Batch.objects.update(weight_disputed=False, struck_by="", reason="")
    MIGRATION.mark_batches(apps, None)
    assert list(Batch.objects.order_by("pk").values_list("weight_disputed", "struck_by", "reason")) == [
        (True, "", "Our scale read 90"),
        (False, SELLER, "Entered twice"),
        (False, "", ""),
    ]
    quay.batch(first, "ZCE", "confirm")
    assert "did not sign. ZCE of ZCE decided in its place" in quay.paper("board_batch")["For the buyer"]


@pytest.mark.slow
def test_a_delivery_that_ends_partly_in_default_says_so_and_the_seller_is_warned(quay):
    row = quay.agree("PM", start_day="2025-07-03")
    quay.deliver("PM", "428.4", WHEAT | {"moisture": "13.5"})
    quay.make_overdue("PM")
    claim = quay.on("PM", BUYER, "ask-termination", grounds="Slow", file=scan())
    # 428.4 t count as 420, at 2,410. The 580 t that are missing are 12 lots, worth 1,440,000.
    (todo,) = quay.todos(SELLER, "agree")
    for words in (str(todo.consequence), quay.page(SELLER, claim, "agree")):
        assert "The seller is in default, and pays the other side 288,000.00 yuan" in words
        assert "at 1,012,200.00 yuan" in words
    assert "Due 2025-07-09" in quay.page(SELLER, claim, "agree")
    quay.claim(claim, SELLER, "agree")
    quay.at("2025-07-07 15:00")
    delivery = Delivery.objects.get(contract="PM2507")
    assert (delivery.settled_quantity, delivery.settled_payment) == (420, 1_012_200)
    assert (quay.ship("PM")["state"], delivery.defaulted_lots) == ("ended", 12)
    assert ">Settled, partly in default<" in quay.page(BUYER, row) and "288,000.00" in quay.news(SELLER)
    paper = quay.paper("board_statement")
    assert [paper[name] for name in ("Result", "Paid for (t)", "Lots in default")] == [
        "Settled, partly in default",
        "420",
        "12",
    ]
    assert ">Ended in default<" in quay.page(BUYER, quay.ship("ZC"))
    # Seven trading days after 31 July, and then after the settlement.
    assert "due on 2025-07-16, in place of 2025-08-11" in quay.timeline(delivery.number)


def test_a_deferral_puts_the_invoices_old_and_new_day_on_the_timeline(quay):
    row = quay.agree("PM")
    quay.on("PM", "ZCE", "defer", last_day="2025-08-08", reason="Flood")
    assert "due on 2025-08-19, in place of 2025-08-11" in quay.timeline(row["delivery"])


@pytest.mark.slow
def test_no_todo_opens_overdue(quay):
    quay.agree("AP", start_day="2025-07-03")
    quay.agree("PM", start_day="2025-07-03")
    full = quay.on("AP", SELLER, "load", carrier="Trucks", tonnes="40", values=APPLES)
    part = quay.on("PM", SELLER, "load", carrier="Trucks", tonnes="40", values=WHEAT)
    quay.make_overdue("AP")
    before = set(Todo.objects.filter(state="open").values_list("pk", flat=True))
    quay.batch(full, BUYER, "confirm")
    quay.batch(part, SELLER, "strike", reason="Wrong")
    assert not Todo.objects.filter(state="open", due_at__lte=clock.now()).exclude(pk__in=before)
    assert [todo.due_at for todo in quay.todos(SELLER, "render")] == [beijing("2025-07-07 15:00")]


@pytest.mark.slow
def test_a_form_that_cannot_succeed_says_why_and_one_sent_back_keeps_its_values(quay):
    form = {"conveyance": "ship", "ships": 2, "agency": "LAB", "start_day": "2025-07-07", "point": "Berth 9"}
    coal = quay.on("ZC", BUYER, "file-form", **form, daily_tonnes="4000", clearing="sides")
    assert "You pay the other side 3,200,000.00 yuan" in quay.page(SELLER, coal, "confirm-form")
    quay.on("ZC", SELLER, "send-back", reason="Another day")
    page = quay.page(BUYER, coal, "file-form")
    assert all(f'value="{one}"' in page for one in ("Berth 9", "4000", "2")) and '"sides" selected' in page
    wheat = quay.agree("PM")
    for user, action, why in (
        (BUYER, "arrive", "given only for coal"),
        (BUYER, "waive", "No inspection before loading"),
        (BUYER, "claim-fine", "starts on 2025-07-04"),
        (BUYER, "ask-termination", "have until 2025-07-31"),
        (SELLER, "render", "must first be loaded"),
    ):
        assert why in quay.page(user, wheat, action) and f"/{action}/" not in quay.page(user, wheat)
    quay.at("2025-07-04 13:30")
    assert "the deadline was 2025-07-04 13:30" in quay.page(BUYER, coal, "file-form")


@pytest.mark.slow
def test_no_change_of_reference_data_alters_a_matched_delivery(quay):
    quay.agree("CY")
    # As a shipment of release 0.1.0 is after the upgrade.
    AgreedTerms.objects.filter(subject=quay.ship("CY")["number"]).delete()
    MIGRATION.keep_standards(apps, None)
    quay.agree("PM", start_day="2025-07-03")
    quay.agree("ZC", conveyance="ship", agency="LAB")
    for product, code in (("PM", "sprouted"), ("ZC", "sulphur"), ("CY", "neps")):
        Indicator.objects.create(exchange_id="ZCE", product=product, code=code, name="新", maximum="0.5")
    Designation.objects.update(premium=99)
    for name, value in (("board_late_fine", "50"), ("coal_upper_basis", "5000"), ("damages_share", "0.5")):
        Setting.objects.create(exchange_id="ZCE", name=name, value=value, since="2025-01-01")

    days = {"first_day": "2025-07-03", "last_day": "2025-07-03", "grounds": "Slow"}
    assert quay.on("PM", BUYER, "claim-fine", **days, file=scan())["amount"] == "5000.00"
    assert Todo.objects.get(subject=quay.ship("PM")["number"], kind="load").amount == 480_000
    assert quay.deliver("CY", "20", YARN)["state"] == "confirmed"
    quay.deliver("PM", "1000", WHEAT)
    assert quay.on("PM", SELLER, "render")["payment"] == "2410000.00"
    quay.post("LAB", f"inspections/{quay.on('ZC', BUYER, 'inspect')['report']}/report/", values=COAL)
    ship = quay.measure("20000")
    for side in (SELLER, BUYER):
        quay.batch(ship, side, "confirm")
    assert quay.on("ZC", SELLER, "render")["payment"] == "16000000.00"


def test_the_tables_of_batches_and_claims_have_chinese_headings(quay):
    quay.agree("PM")
    quay.on("PM", SELLER, "load", carrier="Trucks", tonnes="100", values=WHEAT)
    quay.on("PM", SELLER, "ask-deferral", last_day="2025-08-29", grounds="Floods", file=scan())
    shown = signed_in(SELLER, "zh-hans").get(f"/shipments/{quay.ship('PM')['number']}/").text
    assert "Floods" in shown and re.findall(r"<th\b[^>]*>\s*([A-Z][a-z]+)", shown) == []
