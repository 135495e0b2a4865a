"""From the unloading on 04-28. 10,700 t at 8% moisture are 9,844 t dry, worth 9,007,260 at 900 + 15."""

from decimal import Decimal

import pytest

from tests.support.pages import signed_in
from tests.support.port import LADING, NOTICE, Port
from tests.support.world import built_once, scan

pytestmark = pytest.mark.django_db
PROCEEDS, LAST_CLOSE, DAMAGES = 7_205_808, "2025-05-08 16:00", 1_800_000
OBJECTION = {"indicators": "iron", "grounds": "Our own test differs"}

port = built_once(lambda: Port().matched().unloading())


def dispute_brand(port):
    return (
        "disputes/"
        + port.do("0002", "brand-dispute", grounds="Colour", contact="Desk", file=scan())["number"]
    )


def reinspect(port, iron):
    dispute = port.do("0001", "reinspection", **OBJECTION)["number"]
    return lambda: port.act(
        "LAB",
        f"inspections/{port.act('DCE', f'disputes/{dispute}/assign', agency='LAB')['inspection']}/report",
        values={"iron": iron},
        fee="1500",
    )


def test_nobody_signs_before_every_check_and_a_change_undoes_the_signatures(port):
    assert "brand documents" in port.cannot("0001", "sign") + port.cannot("0002", "verify-brand")
    port.check()
    port.cannot("0001", "notify")
    port.do("0001", "sign")
    assert "already signed" in port.cannot("0001", "sign")
    port.do("0002", "object-weight", reason="The note says 10,600")
    assert "Enter the weight" in port.cannot("PT1", "sign")
    assert port.do("0001", "weigh", wet_tonnes="10600", file=scan())["signatures"] == {}
    assert "Too late" in port.at("2025-04-29 09:00").cannot("0002", "object-weight", reason="Again")
    assert port.sign().row(LADING)["state"] == "confirmed"
    assert sorted(row["party"] for row in port.get("DCE", "documents/?kind=bill_of_lading")) == [
        "0001",
        "0002",
        "PT1",
    ]


def test_the_notification_is_due_by_two_the_answer_by_half_past_and_silence_is_consent(port):
    port.check().sign()
    assert "Too late" in port.at("2025-04-28 14:00").cannot("0001", "notify")
    port.at("2025-04-29 13:59").do("0001", "notify")
    assert "Too late" in port.at("2025-04-29 14:30").cannot("0002", "object", reason="No")
    assert [todo.amount for todo in port.at("2025-04-29 15:00").todos("0002", "pay")] == [
        9_007_260 - 1_800_000
    ]
    assert port.at("2025-04-30 15:00").paid() == (PROCEEDS, 0, 0, 0)
    assert (port.moved("margin_refund"), port.row("billings/D000001")["due_day"]) == (1_800_000, "2025-05-14")
    assert {
        row["kind"] for row in port.get("DCE", "todos/?state=open&subject=BL000001") if row["due_at"]
    } == set()


@pytest.mark.parametrize(
    ("wet", "funds", "paid"),
    [
        # 9,200 t are paid for, and 800 t cost 20% of 900.
        ("10000", None, (9_200 * 915 * 8 // 10, 144_000, 0, 0)),
        ("10700", 7_207_259, (0, 0, DAMAGES, 0)),
        ("10000", 0, (0, 0, 0, 900_000)),
    ],
)
def test_a_short_weight_or_a_short_payment_is_a_default(port, wet, funds, paid):
    port.check(wet).hand_over().at("2025-04-29 09:00")
    if funds is not None:
        port.set_funds("0002", funds)
        assert port.get("0002", "cash-due/")[0]["cost"] == "1800000.00"
    assert port.at("2025-04-29 15:00").paid() == paid


def test_the_short_way_needs_the_buyers_word_and_the_original_letter(port):
    letter = {"dry_tonnes": "10100", "quality_premium": "-5"}
    port.do("0001", "letter", **letter, file=scan())
    assert port.at("2025-04-29 09:00").row(LADING)["state"] == "pending"
    port.do("0001", "letter", **letter, file=scan())
    port.do("0002", "confirm")
    port.cannot("0002", "brand-dispute", grounds="Colour", contact="Desk", file=scan())
    assert port.at("2025-04-30 15:00").paid() == (10_100 * 910 * 8 // 10, 0, 0, 0)
    assert [todo.due_at.day for todo in port.todos("DCE", "letter-received")] == [7]
    port.do("DCE", "letter-received")
    assert not port.todos("DCE", "letter-received") + port.todos("0001", "page")


@pytest.mark.parametrize(("iron", "premium", "bearer"), [("61.3", "4.5", "0001"), ("61.4", 6, "0002")])
def test_a_reinspection_decides_the_price_and_the_margin_decides_who_bears_it(port, iron, premium, bearer):
    report = reinspect(port.check(), iron)
    assert "in dispute" in port.cannot("0002", "sign")
    before = {firm: port.funds(firm) + (2000 if firm == "0001" else 0) for firm in ("0001", "0002")}
    report()
    assert {firm: before[firm] - port.funds(firm) for firm in before} == {"0001": 0, "0002": 0, bearer: 1500}
    port.cannot("0001", "reinspection", **OBJECTION)
    assert port.hand_over().at("2025-04-29 15:00").paid()[0] == 9_844 * (915 + Decimal(premium)) * 8 / 10


@pytest.mark.slow
@pytest.mark.parametrize(("iron", "paid"), [("61", (PROCEEDS, 0, 0, 0)), ("55", (0, DAMAGES, 0, 0))])
def test_a_quality_dispute_outlasts_the_last_day_and_its_result_decides(port, iron, paid):
    report = reinspect(port.check(iron="55"), iron)
    assert port.at("2025-05-09 09:00").paid() == (0, 0, 0, 0)
    report()
    if paid[0]:
        port.hand_over()
    assert port.at("2025-05-12 15:00").paid() == paid


def test_the_time_to_ask_for_a_reinspection_ends_and_other_goods_can_replace_those_that_failed(port):
    port.check(iron="55").at("2025-04-29 15:00")
    assert "Too late" in port.cannot("0001", "reinspection", **OBJECTION)
    row = port.do("0001", "notice", **NOTICE | {"arrival_day": "2025-05-06"})
    assert (row["state"], row["report"], row["wet_tonnes"]) == ("open", None, None)
    port.do("0001", "call", unloading_at="2025-05-06 08:00")
    assert "brand documents" in port.at("2025-05-06 09:00").cannot("0002", "verify-brand")
    assert port.check().hand_over().at("2025-05-07 15:00").paid() == (PROCEEDS, 0, 0, 0)


@pytest.mark.parametrize(("authentic", "paid"), [(True, (PROCEEDS, 0, 0, 0)), (False, (0, DAMAGES, 0, 0))])
def test_a_brand_dispute_ends_in_delivery_or_in_the_sellers_default(port, authentic, paid):
    port.do("0001", "add-paper", kind="analysis", file=scan())
    port.do("0001", "weigh", wet_tonnes="10700")
    port.do("0001", "cleared", declaration="C-1")
    port.inspect()
    dispute = dispute_brand(port)
    port.act("DCE", f"{dispute}/investigate")
    port.at("2025-05-09 09:00").act("DCE", f"{dispute}/rule-on-brand", authentic=authentic, findings="Tested")
    if authentic:
        port.hand_over()
    assert port.at("2025-05-12 15:00").paid() == paid
    # The fee of 10,000 goes to the exchange, and the seller makes it good if the brand is fake.
    assert port.moved("dispute_costs") == (10_000 if authentic else 20_000)


def test_the_brand_cannot_be_disputed_from_the_day_before_the_last_trading_day(port):
    port.inspect()
    assert "Too late" in port.at("2025-05-07 09:00").cannot(
        "0002", "brand-dispute", grounds="Colour", contact="Desk", file=scan()
    )


@pytest.mark.parametrize(
    ("reached", "finding", "paid"),
    [
        ("unloading", "", (0, 0, DAMAGES, 0)),
        ("unloading", "seller", (0, DAMAGES, 0, 0)),
        ("unloading", "both", (0, 0, 0, 900_000)),
        ("signed", "", (0, DAMAGES, 0, 0)),
        ("objected", "", (0, 0, DAMAGES, 0)),
    ],
)
def test_with_no_notification_by_the_last_day_whoever_held_it_up_pays(port, reached, finding, paid):
    if reached == "unloading":
        port.do("0001", "add-paper", kind="analysis", file=scan())
        port.do("0001", "weigh", wet_tonnes="10700")
        port.do("0001", "cleared", declaration="C-1")
    else:
        port.check().sign()
    if reached == "objected":
        port.do("0001", "notify")
        port.do("0002", "object", reason="Second thoughts")
    if finding:
        port.do("DCE", "find-fault", at_fault=finding, reason="Heard both")
    assert port.at("2025-05-08 14:59").paid() == (0, 0, 0, 0)
    assert port.at(LAST_CLOSE).paid() == paid


@pytest.mark.parametrize("granted", [True, False])
def test_a_postponement_holds_the_default_until_the_exchange_has_answered(port, granted):
    port.check().sign().do("0001", "ask-postponement", reason="Typhoon")
    assert port.at("2025-05-09 09:00").paid() == (0, 0, 0, 0) and port.todos("DCE", "postpone")
    assert "Too late" in port.cannot("0001", "notify")
    if granted:
        assert "trading day" in port.cannot("DCE", "postpone", day="2025-05-10")
        port.do("DCE", "postpone", day="2025-05-12")
        port.at("2025-05-12 09:00").do("0001", "notify")
    else:
        port.do("DCE", "refuse-postponement", reason="The port was open")
    assert port.at("2025-05-13 15:00").paid()[0] == (PROCEEDS if granted else 0)
    assert port.row(LADING)["state"] == ("complete" if granted else "ended")


def test_a_second_request_for_a_postponement_is_refused_until_the_first_is_answered(port):
    port.do("0001", "ask-postponement", reason="Typhoon")
    assert "has yet to answer" in port.cannot("0001", "ask-postponement", reason="Congestion")
    assert port.row(LADING)["postponement"] == "Typhoon"
    port.do("DCE", "refuse-postponement", reason="The port was open")
    assert port.do("0001", "ask-postponement", reason="Congestion")["postponement"] == "Congestion"


def test_the_arrival_notice_cannot_be_sent_again_while_the_brand_is_in_dispute(port):
    port.do("0002", "brand-dispute", grounds="The colour is wrong", contact="Desk", file=scan())
    assert "only after these have failed" in port.page("0001", "notice")
    assert "only after these have failed" in port.cannot("0001", "notice", **NOTICE)


@pytest.mark.slow
def test_the_page_offers_each_firm_its_own_steps_and_shows_the_working(port):
    port.check()
    pages = {user: signed_in(user).get(f"/{LADING}/").text for user in ("0001", "0002", "PT1", "DCE")}
    assert all("9,007,260.00" in page for page in pages.values())
    offered = {
        user: {
            action
            for action in ("sign", "confirm-weight", "reinspection", "postpone")
            if f"/{action}/" in page
        }
        for user, page in pages.items()
    }
    assert offered == {
        "0001": {"sign", "reinspection"},
        "0002": {"sign", "confirm-weight"},
        "PT1": {"sign"},
        "DCE": {"postpone"},
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    "record", ["no goods came", "the buyer signed too late", "the buyer disputes the weight"]
)
def test_where_the_record_points_to_both_sides_the_default_waits_for_the_exchanges_finding(port, record):
    if record == "the buyer signed too late":
        port.check().at("2025-05-08 14:10").sign()
    elif record == "the buyer disputes the weight":
        port.check().do("0002", "object-weight", reason="Too heavy")
    assert port.at("2025-05-09 09:00").paid() == (0, 0, 0, 0) and port.todos("DCE", "find-fault")
    port.do("DCE", "find-fault", at_fault="buyer", reason="Heard both")
    assert port.at("2025-05-09 15:00").paid() == (0, 0, DAMAGES, 0)


@pytest.mark.slow
def test_a_failing_report_on_the_last_day_leaves_the_seller_its_day_to_object(port):
    job = port.do("0002", "sample", agency="LAB", seal="S-1")["number"]
    port.at("2025-05-08 10:00").do("0001", "letter", dry_tonnes="10000", quality_premium="0", file=scan())
    port.act("LAB", f"inspections/{job}/report", values={"iron": "50", "moisture": "8"})
    assert port.at(LAST_CLOSE).paid() == (0, 0, 0, 0)
    assert port.at("2025-05-09 15:00").paid() == (0, DAMAGES, 0, 0)


@pytest.mark.slow
def test_what_has_been_settled_cannot_be_reopened(port):
    port.act("0002", f"{dispute_brand(port)}/withdraw")
    assert "already been" in port.cannot(
        "0002", "brand-dispute", grounds="Again", contact="Desk", file=scan()
    )
    assert "like 2025" in port.cannot("0001", "call", unloading_at="9999-12-31T23:59-12:00")
    # The same goods can come a day later with no new notice period, and other goods cannot.
    assert "had to be notified" in port.cannot(
        "0001", "notice", **NOTICE | {"arrival_day": "2025-04-29", "bill_number": "EX-2"}
    )
    port.do("0001", "notice", **NOTICE | {"arrival_day": "2025-04-29"})
    port.do("0001", "call", unloading_at="2025-04-29 08:00")
    port.at("2025-04-29 09:00").do("0001", "weigh", wet_tonnes="10700")
    port.do("0002", "confirm-weight")
    assert "cannot change" in port.cannot("0001", "weigh", wet_tonnes="10900")


def test_goods_cannot_arrive_in_the_past_or_be_unloaded_before_they_arrive(port):
    assert "must arrive from today" in port.cannot("0001", "notice", **NOTICE | {"arrival_day": "2025-04-27"})
    port.do("0001", "notice", **NOTICE | {"arrival_day": "2025-04-30"})
    assert "must lie from 2025-04-30" in port.cannot("0001", "call", unloading_at="2025-04-29 08:00")
