"""Hogs are matched on 05-08, paid for on 05-12, loaded from 05-13 to 05-16, and settled on 05-20."""

import pytest
from django.urls import reverse

from portal.core import steps
from portal.models import Document
from tests.support.farm import HANDOVER, Farm
from tests.support.pages import signed_in
from tests.support.world import B1, S1, beijing, scan
from warehouses.models import Place

# What the buyer has with its delivery behind it: its deposit and its position's margin, less the commission.
BUYERS = 1_000_000 + 89_600 - 32
PAY_DAY = "2025-05-20 16:00"


@pytest.fixture
def farm(db):
    farm = Farm()
    farm.deposit("0002", 1_000_000)
    return farm


@pytest.fixture
def planned(farm):
    return farm.offer_hogs().at("2025-05-09 10:00")


@pytest.fixture
def hogs(planned):
    return planned.at("2025-05-13 09:00")


def test_a_site_confirms_within_its_capacity_and_an_unconfirmed_offer_lapses(farm):
    farm.market("lh2505", 14_000, 5)
    farm.limit("H1", "lh", daily_speed=48)
    first, second, third = (farm.offer("lh2505", "H1", lots) for lots in (2, 2, 1))
    assert len(farm.todos("FS1", "site_confirm")) == 3 and not farm.todos("DCE", "review")
    farm.refused("DCE", f"{first}/approve")
    farm.refused("0001", f"{first}/site-confirm")
    farm.act("FS1", f"{first}/site-confirm")
    assert "48 a day, and 32 are booked" in farm.refused("FS1", f"{second}/site-confirm")
    full = signed_in("FS1").get(reverse("offer-confirm", args=[second.split("/")[1]])).text
    assert "32 are booked" in full and "Decline" in full
    farm.act("FS1", f"{third}/site-decline", reason="The ramp is shut")
    farm.act("DCE", f"{first}/approve")
    farm.at("2025-05-09 09:00")
    assert [farm.row(one)["state"] for one in (second, third)] == ["lapsed", "rejected"]
    assert farm.pairs() == [(B1, S1, "H1", 2)] and farm.row(HANDOVER, "FS1")["day"] == "2025-05-13"


def test_a_sites_forms_close_at_the_deadline_even_before_the_close_has_run(farm):
    farm.market("lh2505", 14_000, 5)
    offer = farm.offer("lh2505", "H1", 2)
    steps.set_clock(beijing("2025-05-08 15:00"))
    for answer in ("site-confirm", "site-decline"):
        assert "the deadline was 2025-05-08 15:00" in signed_in("FS1").get(f"/{offer}/{answer}/").text


def test_fot_offers_and_receipts_share_one_match(farm):
    farm.market("lh2505", 14_000, 3)
    farm.receipts(S1, "lh", "F1", 1)
    farm.declare(S1, "lh2505", "F1", 1)
    offer = farm.offer("lh2505", "H1", 2)
    farm.act("FS1", f"{offer}/site-confirm")
    farm.act("DCE", f"{offer}/approve")
    assert farm.at("2025-05-12 16:00").pairs() == [(B1, S1, "F1", 1), (B1, S1, "H1", 2)]
    assert farm.paid() == (179_200, 0) and farm.holdings() == {B1: 1}


def test_an_egg_seller_needs_its_own_qualification_except_at_a_qualified_site(farm):
    farm.market("jd2505", 3000, 4)
    offer = {"account": S1, "contract": "jd2505", "place": "E2", "lots": 1}
    assert "no valid qualification" in farm.refused("0001", "declarations", **offer)
    Place.objects.filter(pk="E2").update(factory_qualified=True)
    assert farm.act("0001", "declarations", **offer)["state"] == "unconfirmed"
    Place.objects.filter(pk="E2").update(factory_qualified=False)
    farm.act(
        "0001", "certificates", account=S1, product="jd", serial="F-1", valid_until="2026-01-01", file=scan()
    )
    assert farm.act("0001", "declarations", **offer)["state"] == "pending"


def test_one_off_delivery_takes_fot_where_the_data_allows_it(db):
    farm = Farm("2025-05-27 09:00")
    farm.deposit("0002", 1_000_000)
    farm.positions("2025-05-26", "lh2505", (S1, -2, "2025-03-04"), (B1, 2, "2025-03-03"))
    farm.quotes("lh2505", 14_000)
    offer = {"receipts": [{"account": S1, "place": "H1", "lots": 2}]}
    farm.at("2025-05-28 09:00")
    assert "free on truck" in farm.refused("0001", "contracts/lh2505/submit-receipts", **offer)
    farm.setting("lh", "fot_in_one_off", "true")
    farm.act("0001", "contracts/lh2505/submit-receipts", **offer)
    farm.act("FS1", "declarations/C000001/site-confirm")
    farm.at("2025-06-03 09:00").hand_over("32").at("2025-06-10 16:00")
    assert farm.paid() == (358_400, 0) and farm.moved("margin_refund") == 89_600


@pytest.mark.parametrize(
    ("weight", "mass", "proceeds"),
    [("31.04", "110", 347_648), ("32.96", "110", 369_152), ("32", "125", 353_280)],
)
def test_payment_follows_the_weight_and_the_grade(hogs, weight, mass, proceeds):
    hogs.hand_over(weight, mass).at("2025-05-19 16:00")
    assert (hogs.paid(), hogs.moved("margin_refund")) == ((0, 0), 0)
    assert (hogs.at(PAY_DAY).paid(), hogs.moved("margin_refund")) == ((proceeds, 0), 89_600)
    assert hogs.funds("0002") == BUYERS - proceeds * 10 // 8
    assert hogs.row("billings/D000001")["due_day"] == "2025-05-29"


@pytest.mark.slow
def test_the_site_cannot_overload_or_conclude_too_soon(hogs):
    truck = "loads/" + hogs.act("FS1", f"{HANDOVER}/arrive", vehicle="T1")["number"]
    assert "Weigh T1 first" in hogs.refused("FS1", f"{HANDOVER}/draw-up")
    assert "32.96" in hogs.refused("FS1", f"{truck}/weigh", tare="10", gross="42.961")
    assert "more than the empty" in hogs.refused("FS1", f"{truck}/weigh", tare="10", gross="10")
    hogs.act("FS1", f"{truck}/weigh", tare="10", gross="41.039")
    assert "until 2025-05-16" in hogs.refused("FS1", f"{HANDOVER}/draw-up", at_fault="seller")
    hogs.at("2025-05-16 20:00").refused("FS1", f"{HANDOVER}/draw-up", at_fault="seller")
    assert "until 2025-05-16" in hogs.refused("FS1", f"{HANDOVER}/draw-up", at_fault="nobody")
    hogs.act("FS1", f"{truck}/strike-out", reason="The scale was not zeroed")
    hogs.load("32")
    assert "no quality report" in hogs.refused("FS1", f"{HANDOVER}/draw-up")
    assert "has named" in hogs.refused("FS1", f"{HANDOVER}/inspect")
    assert "Choose a day" in hogs.refused("FS1", f"{HANDOVER}/reschedule", day="2025-05-19")
    hogs.refused("0001", f"{HANDOVER}/arrive", vehicle="T2")


def test_a_short_weight_is_nobodys_fault_only_in_an_epidemic(hogs):
    hogs.at("2025-05-19 09:00")
    assert "no epidemic" in hogs.refused("FS1", f"{HANDOVER}/draw-up", at_fault="nobody")


@pytest.mark.parametrize(("fault", "gain"), [("seller", 44_800), ("buyer", -44_800), ("both", -11_200)])
def test_who_fails_to_come_or_to_load_is_in_default(hogs, fault, gain):
    hogs.hand_over("16", at_fault=fault).at(PAY_DAY)
    assert hogs.paid() == (179_200, 0 if fault == "both" else 44_800)
    assert hogs.funds("0002") == BUYERS - 224_000 + gain


def test_hogs_that_fail_the_standard_are_the_sellers_default(hogs):
    hogs.hand_over("32", mass="80").at(PAY_DAY)
    assert hogs.paid() == (0, 89_600) and hogs.funds("0002") == BUYERS + 89_600
    assert (hogs.delivery()["state"], hogs.get("DCE", "defaults/")[0]["cause"]) == ("ended", "quality")


def test_a_buyer_that_does_not_pay_gets_no_hogs(planned):
    planned.set_funds("0002", 0)
    planned.at("2025-05-13 06:00")
    assert planned.row(HANDOVER)["state"] == "withdrawn" and planned.paid() == (0, 89_600)


@pytest.mark.parametrize(
    ("kind", "values", "proceeds", "loser"),
    [
        ("weight", {"weight": "31.5"}, 352_800, "wrong"),
        ("weight", {"weight": "31.95"}, 358_400, "right"),
        ("quality", {"mass": "125"}, 353_280, "wrong"),
    ],
)
def test_an_objection_holds_the_payment_until_it_is_decided(hogs, kind, values, proceeds, loser):
    hogs.hand_over("32", signers=[S1])
    assert "already signed" in hogs.refused("0001", f"{HANDOVER}/object", kind=kind, grounds="No")
    route = (
        "disputes/"
        + hogs.act("0002", f"{HANDOVER}/object", kind=kind, indicators="mass", grounds="No")["number"]
    )
    job = hogs.act("DCE", f"{route}/assign", agency="LAB")["inspection"]
    assert hogs.at("2025-05-21 09:00").paid() == (0, 0)
    hogs.grade(job, **values)
    assert ("seller" in hogs.row(HANDOVER)["signatures"]) == (loser == "right")
    hogs.act("0002", f"{HANDOVER}/sign")
    assert hogs.at("2025-05-26 16:00").paid() == (proceeds, 0)


@pytest.mark.slow
def test_silence_signs_and_a_confirmation_can_be_sent_back(hogs):
    hogs.hand_over("32", signers=[S1])
    hogs.act("0002", f"{HANDOVER}/send-back", reason="The plate is wrong")
    assert (hogs.row(HANDOVER)["state"], hogs.row(HANDOVER)["signatures"]) == ("open", {})
    hogs.act("FS1", f"{HANDOVER}/draw-up")
    assert hogs.at(PAY_DAY).paid() == (358_400, 0)
    assert Document.objects.filter(kind="handover_confirmation").count() == 3


@pytest.mark.slow
def test_exchange_staff_conclude_for_a_site_that_stays_silent(hogs):
    assert hogs.at(PAY_DAY).paid() == (0, 0) and hogs.todos("DCE", "page")
    hogs.at("2025-05-21 09:00").act("DCE", f"{HANDOVER}/draw-up", at_fault="buyer")
    assert hogs.at("2025-05-21 16:00").paid() == (0, 89_600)
    assert hogs.funds("0002") == BUYERS - 89_600


@pytest.mark.parametrize(("form", "moved"), [("all", 0), ("goods", 448_000)])
def test_both_forms_of_agreement(planned, form, moved):
    seller = planned.funds("0001")
    planned.act("0001", f"{HANDOVER}/agreement", form=form, file=scan())
    planned.refused("0001", f"{HANDOVER}/accept-agreement")
    planned.act("0002", f"{HANDOVER}/accept-agreement")
    assert [len(planned.get(user, "evidence/")) for user in ("0002", "DCE", "FS1")] == [1, 1, 0]
    planned.at(PAY_DAY)
    assert planned.paid() == (moved, 0) and planned.delivery()["state"] == "complete"
    assert (planned.funds("0001"), planned.funds("0002")) == (seller + 89_600 + moved, BUYERS - moved)
    assert not planned.todos("0001", "pass_invoice") and not planned.todos("FS1", "page")


def test_an_agreement_that_is_declined_or_unanswered_changes_nothing(planned):
    planned.act("0001", f"{HANDOVER}/agreement", form="all", file=scan())
    planned.act("0002", f"{HANDOVER}/decline-agreement", reason="No")
    planned.act("0002", f"{HANDOVER}/agreement", form="goods", file=scan())
    planned.at("2025-05-12 15:00").refused("0001", f"{HANDOVER}/accept-agreement")
    assert planned.row(HANDOVER)["state"] == "open"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mass", "paid", "bearer"), [("110", (358_400, 0), "0002"), ("80.5", (0, 89_600), "0001")]
)
def test_a_seller_can_object_to_a_report_that_failed_its_goods(hogs, mass, paid, bearer):
    hogs.hand_over("32", mass="80", signers=[])
    number = hogs.act("0001", f"{HANDOVER}/object", kind="quality", indicators="mass", grounds="No")["number"]
    job = hogs.act("DCE", f"disputes/{number}/assign", agency="LAB")["inspection"]
    hogs.act("LAB", f"inspections/{job}/report", values={"mass": mass}, fee="100")
    assert hogs.row(f"disputes/{number}")["warehouse_at_fault"] == (bearer == "0002")
    hogs.act("0001", f"{HANDOVER}/send-back", reason="Again")
    assert "is final" in hogs.refused("FS1", f"{HANDOVER}/inspect", agency="LAB")
    hogs.act("FS1", f"{HANDOVER}/draw-up")
    assert hogs.at(PAY_DAY).paid() == paid


def test_a_withdrawn_objection_cannot_be_raised_again(hogs):
    objection = {"kind": "weight", "grounds": "No"}
    number = hogs.hand_over("32", signers=[S1]).act("0002", f"{HANDOVER}/object", **objection)["number"]
    hogs.act("0002", f"disputes/{number}/withdraw")
    assert "already been raised" in hogs.refused("0002", f"{HANDOVER}/object", **objection)


def test_a_handover_cannot_be_moved_to_a_day_that_is_full(planned):
    planned.limit("H1", "lh", daily_speed=31)
    assert "loads 31 a day" in planned.refused("FS1", f"{HANDOVER}/reschedule", day="2025-05-14")
    planned.limit("H1", "lh", daily_speed=32)
    assert planned.act("FS1", f"{HANDOVER}/reschedule", day="2025-05-14")["day"] == "2025-05-14"
