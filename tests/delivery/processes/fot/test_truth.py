"""What an FOT handover shows, queries and warns of. 32 t of hogs at 14,000 are loaded from 05-13 to 05-16."""

import json
from decimal import Decimal
from html import unescape
from importlib import import_module

import pytest
from django.apps import apps

from delivery.models import Delivery, Handover
from delivery.processes.fot import agreements
from portal.core import clock
from portal.core.permissions import Forbidden
from portal.models import Document, Todo, User
from rulebook.text import Text
from tests.support.farm import HANDOVER, Farm
from tests.support.pages import signed_in
from tests.support.world import B1, S1, built_once, scan
from warehouses.models import Indicator, Place

PAY_DAY = "2025-05-20 16:00"


@built_once
def matched():
    farm = Farm()
    farm.deposit("0002", 1_000_000)
    return farm.offer_hogs().at("2025-05-09 10:00")


@pytest.fixture
def planned(matched, db):
    return matched


@pytest.fixture
def hogs(planned):
    return planned.at("2025-05-13 09:00")


def page(user, route=HANDOVER):
    response = signed_in(user).get(f"/{route}/")
    assert response.status_code == 200
    return unescape(response.text)


def confirmation():
    def said(value):
        if isinstance(value, dict) and "values" in value:
            return str(Text.from_json(value))
        if isinstance(value, dict | list):
            return " ".join(map(said, value.values() if isinstance(value, dict) else value))
        return json.dumps(value, ensure_ascii=False)

    return said(Document.objects.filter(kind="handover_confirmation").first().facts)


def truck(hogs, plate="T1"):
    return "loads/" + hogs.act("FS1", f"{HANDOVER}/arrive", vehicle=plate)["number"]


def warnings(answer):
    return " ".join(one["message"] for one in answer["warnings"])


def second_opinion(hogs, kind, **values):
    number = hogs.act("0002", f"{HANDOVER}/object", kind=kind, indicators="mass", grounds="No")["number"]
    return hogs.grade(hogs.act("DCE", f"disputes/{number}/assign", agency="LAB")["inspection"], **values)


@pytest.mark.slow
def test_the_seller_is_shown_as_paid_only_once_it_was(hogs):
    hogs.hand_over("31.5", signers=[S1])
    assert "Due at the close of 2025-05-20" in page("0001") and not hogs.row(HANDOVER)["warnings"]
    number = hogs.act("0002", f"{HANDOVER}/object", kind="weight", grounds="No")["number"]
    assert "Held until the objection" in page("0001") and "Seller paid on" not in page("0001")
    hogs.act("0002", f"disputes/{number}/withdraw")
    hogs.at(PAY_DAY)
    one = Delivery.objects.get()
    assert (one.settled_quantity, one.settled_payment) == (Decimal("31.5"), 441_000)
    assert "Seller paid on" in page("0001")
    assert "Silence counted as a signature at the close of 2025-05-15" in confirmation()


@pytest.mark.slow
def test_the_confirmation_says_which_weight_counts_and_who_signed_which(hogs):
    report = second_opinion(hogs.hand_over("32.4", signers=[S1]), "weight", weight="31.4")
    assert not report["warnings"]
    for member in ("0001", "0002"):
        hogs.act(member, f"{HANDOVER}/sign")
    for text in (confirmation(), page("FS1")):
        assert f"31.4 t, by the re-weighing {report['number']}. It replaces the 32.4 t" in text
        assert "FS1 of FS1, 2025-05-13 09:00, for 32.4 t" in text and "changed the figures after" in text
        assert "0001 of 0001, 2025-05-13 09:00, for 31.4 t" in text and "All three" not in text
    assert "42.4 − 10 = 32.4 t, replaced by the re-weighing" in confirmation()


@pytest.mark.slow
@pytest.mark.parametrize(("mass", "words"), [("125", "{again}, the re-test"), ("110", "{first}, which the")])
def test_the_confirmation_cites_the_report_that_counts(hogs, mass, words):
    again = second_opinion(hogs.hand_over("32", signers=[]), "quality", mass=mass)["number"]
    hogs.at(PAY_DAY)
    for text in (confirmation(), page("0002")):
        assert "by report " + words.format(again=again, first=hogs.row(HANDOVER)["report"]) in text


@pytest.mark.slow
def test_a_seller_whose_goods_failed_is_told_what_silence_costs(hogs):
    hogs.hand_over("32", mass="80", signers=[])
    (todo,) = hogs.todos("0001", "page")
    assert "goods failed" in str(todo.title) and todo.amount == 89_600
    for text in (str(todo.consequence), page("0001"), page("0001", f"{HANDOVER}/sign")):
        assert "The seller is in default, and pays the buyer 89,600.00 yuan" in text
    assert hogs.todos("0002", "failed")
    hogs.at(PAY_DAY)
    assert "Ended in default" in page("0001", "handovers") and "Nothing is paid" in page("0001")
    assert Delivery.objects.get().settled_quantity == 0


@pytest.mark.slow
def test_a_short_weight_shows_as_a_default(hogs):
    hogs.hand_over("16", at_fault="buyer", signers=[])
    assert "pays the seller 44,800.00 yuan" in str(hogs.todos("0002", "page")[0].consequence)
    hogs.at("2025-05-21 16:00")
    assert "Settled, with a default" in page("0002") and hogs.row(HANDOVER)["default_lots"] == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tare", "gross", "field"), [("45", "61", "tare"), ("1.42", "30.1", "tare"), ("14.2", "15.78", "gross")]
)
def test_an_unlikely_truck_is_queried_until_it_is_amended(hogs, tare, gross, field):
    route = truck(hogs)
    asked = signed_in("FS1").post(f"/{route}/weigh/", {"tare": tare, "gross": gross, "submission": "s"})
    assert "Nothing has been saved yet" in asked.text and hogs.row(route)["tare"] is None
    assert [
        one["field"] for one in hogs.act("FS1", f"{route}/weigh", tare=tare, gross=gross)["warnings"]
    ] == [field]
    assert hogs.row(HANDOVER)["warnings"]
    hogs.act("FS1", f"{route}/weigh", tare="14.2", gross="30.1")
    assert (hogs.row(HANDOVER)["warnings"], hogs.row(HANDOVER)["weighed"]) == ([], "15.900")


@pytest.mark.slow
def test_a_second_trip_a_late_truck_and_an_early_report_are_queried(hogs):
    assert "before any truck" in warnings(hogs.grade(hogs.row(HANDOVER)["report"], mass="110"))
    assert not hogs.row(truck(hogs, "示C·30001"))["warnings"]
    again = truck(hogs, "示c 30001")
    assert "already recorded" in warnings(hogs.row(again))
    assert not hogs.act("FS1", f"{again}/strike-out", reason="Twice")["warnings"]
    assert not hogs.row(truck(hogs.at("2025-05-16 23:00"), "T2"))["warnings"]
    assert "outside the loading days" in warnings(hogs.row(truck(hogs.at("2025-05-17 08:00"), "T3")))


def test_the_empty_weight_can_come_first(hogs):
    route = truck(hogs)
    assert "empty truck" in hogs.refused("FS1", f"{route}/weigh", gross="30")
    signed_in("FS1").post(f"/{route}/weigh/", {"tare": "14.2", "gross": "", "submission": "s"})
    assert hogs.row(route)["state"] == "open" and 'value="14.2"' in page("FS1", f"{route}/weigh")
    assert "Weigh T1 first" in page("FS1", f"{HANDOVER}/draw-up")
    assert hogs.act("FS1", f"{route}/weigh", gross="30.1")["state"] == "done"
    assert hogs.row(HANDOVER)["weighed"] == "15.900"


def test_a_weight_can_be_amended_until_a_side_has_signed_it(hogs):
    hogs.hand_over("32", signers=[])
    route = "loads/" + hogs.get("FS1", "loads/")[0]["number"]
    assert "42 − 10 = 32 t" in page("FS1", f"{route}/weigh")
    hogs.act("FS1", f"{route}/weigh", gross="41.5")
    assert (hogs.row(HANDOVER)["state"], hogs.todos("0001", "page")) == ("open", [])
    assert "from 42 − 10 = 32 t to 41.5 − 10 = 31.5 t" in page("0001")
    hogs.act("FS1", f"{HANDOVER}/draw-up")
    stale = signed_in("0001").post(f"/{HANDOVER}/sign/", {"weight": "32", "submission": "s"})
    assert "The weight is now 31.5 t" in stale.text
    hogs.act("0001", f"{HANDOVER}/sign", weight="31.5")
    assert "has signed" in hogs.refused("FS1", f"{route}/weigh", gross="42")
    assert "has signed" in page("FS1", f"{route}/strike-out")


@pytest.mark.slow
def test_a_report_can_be_amended_until_a_side_has_signed_it(hogs):
    report = hogs.hand_over("32", mass="11", signers=[]).row(HANDOVER)["report"]
    hogs.grade(report, mass="110")
    assert (hogs.row(HANDOVER)["state"], hogs.todos("0002", "failed")) == ("open", [])
    hogs.act("FS1", f"{HANDOVER}/draw-up")
    hogs.act("0001", f"{HANDOVER}/sign")
    assert "cannot be amended" in hogs.refused("LAB", f"inspections/{report}/report", values={"mass": "125"})
    assert hogs.at(PAY_DAY).paid() == (358_400, 0)


@pytest.mark.slow
def test_a_form_that_cannot_succeed_says_why(planned):
    assert "no agreement to answer" in page("0001", f"{HANDOVER}/decline-agreement")
    hogs = planned.at("2025-05-13 09:00")
    assert "ended at 2025-05-12 15:00" in page("0001", f"{HANDOVER}/agreement")
    assert "until 2025-05-16 to load" in page("FS1", f"{HANDOVER}/draw-up") and "/draw-up/" not in page("FS1")
    hogs.at("2025-05-19 09:00")
    assert "ended on 2025-05-16" in page("FS1", f"{HANDOVER}/reschedule")
    assert "89,600.00" in page("FS1", f"{HANDOVER}/draw-up")
    hogs.act("FS1", f"{HANDOVER}/draw-up", at_fault="buyer")
    assert "nothing to inspect" in page("0002", f"{HANDOVER}/object")


def test_no_truck_arrives_once_a_reweighing_is_final(hogs):
    second_opinion(hogs.hand_over("32", signers=[]), "weight", weight="31.5")
    hogs.act("0001", f"{HANDOVER}/send-back", reason="Again")
    assert "is final" in hogs.refused("FS1", f"{HANDOVER}/arrive", vehicle="T2")


def test_the_site_sets_no_day_for_goods_that_the_sides_hand_over_themselves(planned):
    planned.act("0001", f"{HANDOVER}/agreement", form="goods", file=scan())
    planned.act("0002", f"{HANDOVER}/accept-agreement")
    assert "themselves" in planned.refused("FS1", f"{HANDOVER}/reschedule", day="2025-05-14")


def test_a_member_cannot_confirm_its_own_agreement_from_a_row_that_it_read_earlier(planned):
    planned.act("0001", f"{HANDOVER}/agreement", form="all", file=scan())
    read_earlier = Handover.objects.get()
    planned.act("0002", f"{HANDOVER}/decline-agreement", reason="No")
    planned.act("0002", f"{HANDOVER}/agreement", form="goods", file=scan())
    with pytest.raises(Forbidden, match="Only 0001"):
        agreements.accept(read_earlier, by=User.objects.get(username="0002"))


@pytest.mark.slow
def test_no_to_do_is_born_overdue(hogs):
    hogs.load("16")
    hogs.grade(hogs.row(HANDOVER)["report"], mass="110")
    hogs.at("2025-05-21 09:00").act("FS1", f"{HANDOVER}/draw-up", at_fault="seller")
    hogs.act("0001", f"{HANDOVER}/send-back", reason="The buyer did not come")
    hogs.at("2025-05-21 16:00")
    work = Todo.objects.filter(subject="HO000001", state="open", due_at__isnull=False)
    assert {one.party_id: one.due_at > clock.now() for one in work} == {"FS1": True, "DCE": True}


@pytest.mark.slow
def test_later_settings_and_agencies_leave_a_matched_handover_alone(planned):
    for name, value in (("fot_weight_tolerance", "0.6"), ("fot_damages_share", "0.5")):
        planned.setting("lh", name, value)
    Place.objects.filter(pk="H1").update(agency=None)
    Indicator.objects.filter(product="lh").update(minimum=115)
    planned.at("2025-05-13 09:00")
    assert "89,600.00 yuan" in str(planned.todos("0001", "page")[0].consequence)
    planned.hand_over("16", at_fault="seller", signers=(S1, B1)).at(PAY_DAY)
    assert planned.paid() == (179_200, 44_800)


@pytest.mark.slow
@pytest.mark.parametrize("weight", ["3.2", "32000"])
def test_an_unlikely_reweighing_is_queried_and_reaches_those_who_sign(hogs, weight):
    report = second_opinion(hogs.hand_over("32", signers=[]), "weight", weight=weight)
    assert len(report["warnings"]) == 1 and "32 t" in warnings(report)
    for text in (page("0001"), page("0001", f"{HANDOVER}/sign"), warnings(hogs.row(HANDOVER))):
        assert warnings(report) in text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slip", "weight", "borne"), [("1.6", "16", 100), ("160", "16", 100), ("16", "15", 0)]
)
def test_a_reweighing_can_be_amended_until_a_side_has_signed_it(hogs, slip, weight, borne):
    hogs.hand_over("16", at_fault="buyer", signers=[])
    before = hogs.funds("0002")
    number = hogs.act("0002", f"{HANDOVER}/object", kind="weight", grounds="No")["number"]
    route = "inspections/{}/report".format(
        hogs.act("DCE", f"disputes/{number}/assign", agency="LAB")["inspection"]
    )
    hogs.act("LAB", route, values={"weight": slip}, fee="100")
    assert "cannot be amended" in hogs.refused("LAB", route, values={"weight": weight}, fee="200")
    hogs.act("LAB", route, values={"weight": weight})
    row = hogs.row(HANDOVER)
    assert (Decimal(row["weighed"]), row["at_fault"], row["warnings"]) == (int(weight), "buyer", [])
    assert before - hogs.funds("0002") == borne
    hogs.act("0001", f"{HANDOVER}/sign")
    assert "cannot be amended" in hogs.refused("LAB", route, values={"weight": "17"})
    assert hogs.at("2025-05-21 16:00").paid() == (int(weight) * 11_200, (32 - int(weight)) * 2_800)


@pytest.mark.slow
def test_an_amended_retest_gives_the_first_grade_back(hogs):
    hogs.grade(second_opinion(hogs.hand_over("32", signers=[]), "quality", mass="11")["number"], mass="110")
    assert hogs.at(PAY_DAY).paid() == (358_400, 0)


def test_an_objection_goes_by_the_terms_of_the_match(hogs):
    hogs.setting("lh", "fot_weighing_margin", "0.1")
    second_opinion(hogs.hand_over("32", signers=[]), "weight", weight="31.5")
    assert hogs.row(HANDOVER)["weighed"] == "31.500"


def test_a_signature_of_the_first_release_gets_the_figures_that_it_was_for(hogs):
    second_opinion(hogs.hand_over("32", signers=[]), "weight", weight="31.5")
    signed = hogs.act("0001", f"{HANDOVER}/sign")["signatures"]
    bare = {side: {name: one[name] for name in ("user", "firm", "at")} for side, one in signed.items()}
    Handover.objects.update(signatures=bare, agency=None)
    import_module("delivery.migrations.0009_handover_record").fill(apps, None)
    row = hogs.row(HANDOVER)
    assert {side: one["weight"] for side, one in row["signatures"].items()} == {
        "site": "32.000",
        "seller": "31.500",
    }
    assert row["agency"] == "LAB" and "for 32 t and report" in page("0001")


def test_nobody_signs_for_a_payment_that_an_amended_retest_has_changed(hogs):
    report = second_opinion(hogs.hand_over("32", signers=[]), "quality", mass="110")["number"]
    assert 'name="payment" value="448000.00"' in page("0001", f"{HANDOVER}/sign")
    hogs.grade(report, mass="11")
    assert "has changed" in hogs.refused("0001", f"{HANDOVER}/sign", weight="32", payment="448000.00")


def test_the_timeline_says_what_an_objection_came_to(hogs):
    second_opinion(hogs.hand_over("32", signers=[]), "weight", weight="31.2")
    assert "can be signed. The payment is 436,800.00 yuan, for 31.2 t." in page("0001")
