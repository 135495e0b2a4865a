"""Eggs are matched on 05-08 and handed over on 05-12. The 4th, 7th and 12th days after are 05-16, 05-21 and 05-28."""

import pytest

from portal.models import Document
from tests.support.farm import DEFERRAL, HANDOVER, Farm
from tests.support.pages import signed_in
from tests.support.world import B1, S1, S2, scan
from warehouses.models import Epidemic, Place

# The buyer's deposit and its position's margin, less the commission.
BUYERS = 1_000_000 + 24_000 - 20


@pytest.fixture
def farm(db):
    farm = Farm()
    farm.deposit("0002", 1_000_000)
    return farm


@pytest.fixture
def eggs(farm):
    return farm.offer_eggs().at("2025-05-13 09:00")


def objection(**more):
    return {
        "indicators": "residue,cracked",
        "quantity": "10",
        "grounds": "Smell",
        "contact": "Desk",
        "file": scan(),
    } | more


def retest(eggs, at="2025-05-19 09:00", report="", **values):
    number = eggs.act("0002", "load-outs/LO000001/reinspection", **objection(report=report))["number"]
    job = eggs.act("DCE", f"disputes/{number}/assign", agency="LAB")["inspection"]
    assert eggs.at(at).paid() == (0, 0)
    warm = {"residue": "2", "cracked": "1", "transport_temperature": "8"}
    assert "invalid" in eggs.refused("LAB", f"inspections/{job}/report", values=warm)
    assert eggs.row(f"inspections/{job}")["due_day"] == "2025-05-21"
    eggs.grade(job, **{"residue": "0.5", "cracked": "1", "transport_temperature": "3"} | values)
    assert "cannot be amended" in eggs.refused("LAB", f"inspections/{job}/report", values=warm)
    return eggs


def test_a_receipt_that_is_not_delivered_lives_one_trading_day(farm):
    farm.receipts(S1, "jd", "E1", 4)
    assert farm.at("2025-05-09 14:00").holdings() == {S1: 4}
    assert farm.at("2025-05-09 16:00").holdings() == {}
    assert [(row["owner"], row["lots"]) for row in farm.get("DCE", "load-outs/")] == [(S1, 4)]


def test_only_receipts_that_are_not_being_delivered_are_warned_of(farm):
    farm.offer_eggs().receipts(S1, "jd", "E1", 3)
    (warning,) = farm.at("2025-05-08 16:00").todos("0001", "expiry")
    assert "3 lots" in str(warning.title)
    assert farm.at("2025-05-09 16:00").todos("0001", "expiry") == []


def test_a_storage_receipt_keeps_its_margin_and_its_payment_until_the_time_to_object_is_over(eggs):
    assert eggs.holdings() == {} and eggs.row("load-outs/LO000001")["owner"] == B1
    assert (eggs.at("2025-05-16 14:00").paid(), eggs.moved("margin_refund")) == ((0, 0), 0)
    eggs.at("2025-05-16 16:00").refused("0002", "load-outs/LO000001/reinspection", **objection())
    assert (eggs.paid(), eggs.moved("margin_refund")) == ((96_000, 0), 24_000)
    assert eggs.row("billings/D000001")["due_day"] == "2025-05-27"
    assert eggs.moved("weight_loss") == 120_000 * 4 * 2 // 10_000


def test_a_factory_receipt_is_paid_on_the_handover_day(farm):
    farm.offer_eggs("E3", kind="factory").at("2025-05-12 16:00")
    assert farm.paid() == (96_000, 0) and farm.get("DCE", "deferrals/") == []


@pytest.mark.parametrize("values", [{}, {"cracked": "9"}])
def test_an_objection_moves_payment_and_invoice_unless_hygiene_fails(eggs, values):
    assert retest(eggs, **values).at("2025-05-21 14:00").paid() == (0, 0)
    assert eggs.at("2025-05-21 16:00").paid() == (96_000, 0)
    assert eggs.row("billings/D000001")["due_day"] == "2025-05-30"


@pytest.mark.parametrize(("residue", "paid"), [("0.5", (96_000, 0)), ("2", (48_000, 12_000))])
def test_eggs_that_fail_on_hygiene_are_replaced_or_their_delivery_ends(eggs, residue, paid):
    retest(eggs, residue="2")
    assert eggs.row(DEFERRAL)["failed_lots"] == 2 and eggs.todos("0001", "replace")
    eggs.grade(eggs.act("0001", f"{DEFERRAL}/replace", agency="LAB")["number"], residue=residue, cracked="1")
    assert eggs.at("2025-05-28 16:00").paid() == paid
    owners = {row["owner"]: row["lots"] for row in eggs.get("DCE", "load-outs/")}
    assert owners == ({B1: 2, S1: 2} if paid[1] else {B1: 4})


@pytest.mark.slow
def test_a_late_result_takes_none_of_the_sellers_time_and_the_failed_eggs_stay(eggs):
    retest(eggs, at="2025-05-23 09:00", residue="2")
    assert eggs.delivery()["pay_day"] == "2025-05-30"
    pickup = eggs.admit("load-outs/LO000001", "0002")
    assert "10 t must stay" in eggs.refused("WH1", f"{pickup}/weigh", vehicle="T1", weighed="10.1")
    eggs.act("WH1", f"{pickup}/weigh", vehicle="T1", weighed="10")


@pytest.mark.slow
def test_only_the_seller_whose_report_is_disputed_must_replace(db):
    farm = Farm("2025-04-30 09:00")
    farm.deposit("0002", 1_000_000)
    farm.account(S2)
    routes = {
        seller: farm.forecast("jd", 2, place="E1", owner=seller, arrival_day="2025-05-08")
        for seller in (S1, S2)
    }
    farm.at("2025-05-08 09:00")
    farm.positions(
        "2025-05-07", "jd2505", (S1, -2, "2025-03-04"), (S2, -2, "2025-03-04"), (B1, 4, "2025-03-03")
    )
    farm.quotes("jd2505", 3000, "2025-05-07", "2025-05-08")
    reports = {}
    for seller, route in routes.items():
        reports[seller] = farm.bring(route, "10", residue="0.5", cracked="1")["number"]
        for kind in ("quarantine", "disease_free_area", "disinfection"):
            farm.act("WH1", f"{route}/add-paper", kind=kind, file=scan())
        farm.act("WH1", f"{route}/apply")
        farm.act("DCE", f"{route}/approve")
        farm.declare(seller, "jd2505", "E1", 2)
    retest(farm.at("2025-05-13 09:00"), report=reports[S2], residue="2")
    assert {row["owner"]: row["failed_lots"] for row in farm.get("DCE", "deferrals/")} == {S1: 0, S2: 2}


def test_an_epidemic_stops_load_in_and_registration_until_it_is_lifted(farm):
    route = farm.forecast("jd", 4, place="E1")
    area = farm.epidemic("E1")
    farm.at("2025-05-12 09:00")
    assert "epidemic" in farm.refused("WH1", f"{route}/weigh", vehicle="T1", weighed="20")
    assert "epidemic" in farm.refused("DCE", "receipts", owner=S1, product="jd", place="E1", lots=1)
    farm.act("DCE", f"{area}/lift")
    assert "epidemic" in farm.refused("WH1", f"{route}/weigh", vehicle="T1", weighed="20")
    farm.at("2025-05-13 09:00").act("WH1", f"{route}/weigh", vehicle="T1", weighed="20")
    assert "no epidemic rules" in farm.refused("DCE", "epidemics", name="A", product="c", places="W1")
    farm.refused("0001", "epidemics", name="A", product="jd", places="E1")


def test_before_the_match_offers_and_receipts_go_and_staff_see_that_first(farm):
    farm.offer_eggs()
    documents = Document.objects.count()
    form = {"name": "Example County", "product": "jd", "places": ["E1"], "submission": "s"}
    preview = signed_in("DCE").post("/epidemics/new/", form).text
    assert "C000001 is taken out of the match" in preview and "are deregistered" in preview
    assert (Epidemic.objects.count(), Document.objects.count(), farm.holdings()) == (
        0,
        documents,
        {f"{S1} frozen": 4},
    )
    farm.epidemic("E1")
    assert (farm.at("2025-05-09 09:00").pairs(), farm.holdings(), farm.paid()) == ([], {}, (0, 0))


def test_between_match_and_handover_the_delivery_ends_with_no_default(farm):
    farm.offer_eggs().at("2025-05-09 10:00").epidemic("E1")
    assert (farm.at("2025-05-12 16:00").delivery()["state"], farm.paid()) == ("terminated", (0, 0))
    assert farm.funds("0002") == BUYERS and farm.moved("margin_refund") == 24_000
    assert [row["owner"] for row in farm.get("DCE", "load-outs/")] == [S1]


@pytest.mark.parametrize(("weighed", "proceeds"), [(0, 0), (5, 24_000)])
def test_an_fot_delivery_ends_where_its_loading_stood(farm, weighed, proceeds):
    Place.objects.filter(pk="E2").update(factory_qualified=True, agency="LAB")
    farm.market("jd2505", 3000, 4)
    offer = farm.offer("jd2505", "E2", 4)
    farm.act("FS1", f"{offer}/site-confirm")
    farm.act("DCE", f"{offer}/approve")
    farm.at("2025-05-13 09:00")
    if weighed:
        farm.load(weighed)
    farm.epidemic("E2")
    farm.refused("FS1", f"{HANDOVER}/arrive", vehicle="T2")
    if weighed:
        farm.grade(farm.row(HANDOVER)["report"], residue="0.5", cracked="1")
        farm.act("FS1", f"{HANDOVER}/draw-up", at_fault="nobody")
    assert farm.at("2025-05-20 16:00").paid() == (proceeds, 0)
    assert farm.funds("0002") == BUYERS - weighed * 6000


def test_after_the_handover_the_seller_is_paid_on_the_seventh_day(eggs):
    eggs.epidemic("E1")
    assert eggs.at("2025-05-21 14:00").paid() == (0, 0)
    assert eggs.at("2025-05-21 16:00").paid() == (96_000, 0)


def test_after_the_last_trading_day_receipts_are_matched_and_their_deliveries_end(db):
    farm = Farm("2025-05-27 09:00")
    farm.deposit("0002", 1_000_000)
    farm.positions("2025-05-26", "jd2505", (S1, -4, "2025-03-04"), (B1, 4, "2025-03-03"))
    farm.quotes("jd2505", 3000)
    farm.receipts(S1, "jd", "E1", 4)
    farm.at("2025-05-28 09:00").epidemic("E1")
    farm.act("0001", "contracts/jd2505/submit-receipts")
    assert (farm.at("2025-05-30 16:00").delivery()["state"], farm.paid()) == ("terminated", (0, 0))
    assert farm.funds("0002") == BUYERS


@pytest.mark.slow
def test_a_held_payment_says_when_it_is_due_what_is_at_stake_and_how_it_ended(eggs):
    def page():
        return signed_in("0001").get(f"/{DEFERRAL}/").text

    eggs.setting("jd", "damages_share", "0.5")
    assert "Due at the close of 2025-05-16" in page() and "Seller paid on" not in page()
    assert "120,000.00 yuan" in str(eggs.todos("0002", "page")[0].consequence)
    assert "await a hygiene test" in signed_in("DCE").get(f"/{DEFERRAL}/test/").text
    retest(eggs, residue="2")
    assert (
        "12,000.00 yuan" in page() and "12,000.00 yuan" in signed_in("0001").get(f"/{DEFERRAL}/replace/").text
    )
    assert eggs.at("2025-05-28 16:00").paid() == (48_000, 12_000)
    assert all(words in page() for words in ("Settled, with a default", "Seller paid on", "60,000.00"))
