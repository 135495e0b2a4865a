"""What a dispute charges, what it queries, and when it is not offered."""

from datetime import date, timedelta
from decimal import Decimal
from html import unescape
from itertools import product

import pytest

from rulebook import factories
from rulebook.contracts import rules_for_goods
from tests.support.depot import Depot, application, decide
from tests.support.pages import signed_in
from tests.support.world import S1, built_once
from warehouses.models import Band, Indicator

_shared = built_once(Depot)


@pytest.fixture
def yard(_shared, db):
    yield _shared
    assert _shared.audit() == []


def opening(yard, product, lots, premium):
    yard.act("DCE", "receipts", owner=S1, product=product, place="W1", lots=lots, quality_premium=premium)


def ask(yard, route, **fields):
    return yard.act("0001", f"{route}/reinspection", **application(**fields))


def owed(yard, route):
    return [Decimal(row["amount"]) for row in yard.get("DCE", f"fees/?subject={route.split('/')[1]}")]


def warned(answer):
    return " ".join(one["message"] for one in answer.get("warnings", []))


def page(user, route):
    return unescape(signed_in(user).get(f"/{route}/").text)


def corn(yard, lots, moisture):
    route = yard.forecast("c", lots)
    report = yard.bring(route, str(lots * 10), moisture=moisture, impurity="0.5")
    yard.act("WH1", f"{route}/apply")
    yard.act("DCE", f"{route}/approve")
    return report["number"]


@pytest.mark.parametrize(
    ("iron", "at_fault", "total"), [("62.5", False, 225_000), ("61", True, 0), ("63", True, 300_000)]
)
def test_opening_stock_is_held_to_the_premium_that_it_was_registered_with(yard, iron, at_fault, total):
    opening(yard, "i", 100, "22.5")
    route = yard.deregister("i", "W1", 100)
    decided = decide(yard, ask(yard, route, indicators="iron", quantity="10000"), iron=iron)
    assert (decided["warehouse_at_fault"], sum(owed(yard, route))) == (at_fault, total)
    assert (yard.funds("WH1"), yard.funds("0001")) == ((-1500, 1_000_000) if at_fault else (0, 998_500))
    bearer = "WH1" if at_fault else "0001"
    assert f"{bearer} bears the costs of 1,500.00" in str(yard.todos(bearer, "dispute_done")[0].title)


@pytest.mark.parametrize(("silica", "total"), [("4", 225_000), ("6", 175_000)])
def test_a_test_of_one_indicator_leaves_the_premium_that_another_earned(yard, silica, total):
    yard.indicator("i", "silica", maximum=8, bands=[{"start": 5, "end": 8, "premium": -5}])
    opening(yard, "i", 100, "22.5")
    route = yard.deregister("i", "W1", 100)
    dispute = ask(yard, route, indicators="silica", quantity="10000")
    assert "left out indicators" in warned(dispute)
    decide(yard, dispute, silica=silica)
    assert sum(owed(yard, route)) == total


def test_each_report_adjusts_only_its_own_goods(yard):
    small, large = corn(yard, 12, "13.5"), corn(yard, 20, "13.5")
    opening(yard, "c", 5, "-20")
    route = yard.deregister("c", "W1", 37)
    assert "The 50 t registered without a report" in page("0001", f"{route}/reinspection")
    for report, quantity, moisture in ((small, "320", "14.4"), (large, "200", "14.4"), ("none", "50", "13")):
        dispute = ask(yard, route, indicators="moisture", quantity=quantity, report=report)
        assert ("are 120 t of this load-out" in warned(dispute)) == (report == small)
        decide(yard, dispute, fee="50", moisture=moisture)
    assert sorted(owed(yard, route)) == [-4000, -2400, -1000, 1000]


@pytest.mark.slow
@pytest.mark.parametrize(("quoted", "amount"), [(True, 160_000), (False, 0)])
def test_what_a_recount_finds_beyond_the_due_is_recorded(yard, quoted, amount):
    if quoted:
        yard.quotes("i2505", 800, "2025-05-07")
    opening(yard, "i", 100, "0")
    route = yard.deregister("i", "W1", 100)
    pickup = yard.pick_up(route, 10_625, moisture="6", confirm=False)
    dispute = yard.act("0001", f"{pickup}/moisture-objection", grounds="Dry")
    decide(yard, dispute, moisture="4")
    # 10,625 t at 4% are 10,200 dry.
    assert owed(yard, route) == [amount] and "200 t beyond what was due" in page("0001", route)
    assert "already been raised" in page("0001", f"{pickup}/moisture-objection")


@pytest.mark.slow
@pytest.mark.parametrize(("moisture", "queried"), [("9", False), ("45", True)])
def test_an_unlikely_recount_is_flagged_to_the_owner(yard, moisture, queried):
    opening(yard, "i", 100, "0")
    pickup = yard.pick_up(yard.deregister("i", "W1", 100), 5000, moisture="6", confirm=False)
    number = yard.act("0001", f"{pickup}/moisture-objection", grounds="Wet")["number"]
    job = yard.act("DCE", f"disputes/{number}/assign", agency="LAB")["inspection"]
    answer = yard.act("LAB", f"inspections/{job}/report", values={"moisture": moisture})
    said = "the warehouse measured 6%"
    assert (said in warned(answer), said in page("0001", pickup)) == (queried, queried)


def moisture_test(yard, *loads):
    """Gives the load-out of 10,000 t, its pick-up at 6% moisture, and the address of the agency's report."""
    yard.quotes("i2505", 800, "2025-05-07")
    opening(yard, "i", 100, "0")
    route = yard.deregister("i", "W1", 100)
    pickup = yard.admit(route, "0001")
    for load in loads:
        yard.act("WH1", f"{pickup}/weigh", vehicle=f"T{load}", weighed=str(load), moisture="6")
    yard.act("WH1", f"{pickup}/finish")
    number = yard.act("0001", f"{pickup}/moisture-objection", grounds="Dry")["number"]
    job = yard.act("DCE", f"disputes/{number}/assign", agency="LAB")["inspection"]
    return route, pickup, f"inspections/{job}/report"


def test_an_agency_cannot_give_the_moisture_that_the_gate_refuses(yard):
    *_, report = moisture_test(yard, 5000)
    assert "more water than goods" in yard.refused("LAB", report, values={"moisture": "85"})


def test_the_agency_and_the_owner_see_what_a_recount_costs_before_they_confirm(yard):
    _, pickup, report = moisture_test(yard, 10_625)
    preview = signed_in("LAB").post(f"/{report}/", {"value_moisture": "4", "submission": "s"}).text
    assert "10,200 t, not 9,987.5 t" in preview and "This decides the dispute" in preview
    yard.act("LAB", report, values={"moisture": "4"})
    assert "owes the warehouse 160,000.00 yuan" in page("0001", f"{pickup}/confirm")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truck", "weighed", "loaded", "total"),
    [(0, "4900", 10_000, 83_200), (1, "5525", 10_000, 83_200), (1, "5000", 9600, 0), (0, None, 5400, 0)],
)
def test_the_charge_for_a_recounts_excess_follows_a_weight_that_is_amended(
    yard, truck, weighed, loaded, total
):
    route, pickup, report = moisture_test(yard, 5000, 5625)
    yard.act("LAB", report, values={"moisture": "4"})
    yard.act("0001", f"{pickup}/send-back", reason="A slip")
    number = sorted(one["number"] for one in yard.get("WH1", "trucks/"))[truck]
    if weighed:
        yard.act("WH1", f"trucks/{number}/amend", vehicle="T", weighed=weighed, moisture="4")
    else:
        yard.act("WH1", f"trucks/{number}/strike-out", reason="Never came")
    # 10,525 t at 4% are 10,104 dry, and 104 t at 800 are 83,200.
    assert (Decimal(yard.row(route)["loaded"]), sum(owed(yard, route))) == (loaded, total)
    assert ("Loaded beyond what was due" in page("0001", pickup)) == bool(total)


def test_a_result_with_a_misplaced_point_is_queried(yard):
    corn(yard, 10, "13.5")
    dispute = ask(yard, yard.deregister("c", "W1", 10), indicators="moisture", quantity="100")
    job = yard.act("DCE", f"disputes/{dispute['number']}/assign", agency="LAB")["inspection"]
    answer = yard.act("LAB", f"inspections/{job}/report", values={"moisture": "1.35"})
    assert "the first report gave 13.5" in warned(answer)


def test_a_large_or_repeated_fee_is_queried(yard):
    opening(yard, "c", 10, "0")
    route = yard.deregister("c", "W1", 10)
    said = [
        warned(yard.act("WH1", f"{route}/fees", kind="load_out", amount=amount))
        for amount in ("800", "800", "-800", "800000")
    ]
    assert said[0] == said[2] == "" and "already been recorded" in said[1] and "at most 10,000.00" in said[3]


@pytest.mark.slow
def test_an_unlikely_claim_price_or_award_is_queried(yard):
    yard.quotes("i2505", 800, "2025-05-07")
    yard.receipts(S1, "i", "F1", 100)
    route = yard.deregister("i", "F1", 100)
    assert "deregistered today" in page("0001", f"{route}/delay-claim")
    brand = "disputes/" + yard.act("0001", f"{route}/brand-dispute", **application())["number"]
    assert "10,000.00 yuan stays held" in str(yard.todos("DCE", "page")[0].consequence)
    assert "another kind of dispute" in page("DCE", f"{brand}/uphold")
    yard.act("DCE", f"{brand}/investigate")
    yard.act("DCE", f"{brand}/rule-on-brand", authentic=False, findings="Blended")
    assert "has until 2025-05-23" in page("DCE", f"{brand}/award")
    yard.at("2025-05-24 10:00")
    assert "8,000,000.00" in warned(yard.act("DCE", f"{brand}/award", amount="9000000", findings="All"))
    early, late = (
        yard.act("0001", f"{route}/delay-claim", first_day=day, last_day=day, grounds="Down")
        for day in ("2025-05-09", "2025-05-12")
    )
    assert "no shortfall" in warned(early) and not warned(late)
    upheld = yard.act("DCE", f"disputes/{late['number']}/uphold", remedy="continue", price="8000")
    assert "far from the 800" in warned(upheld)


@pytest.mark.slow
def test_a_dispute_that_cannot_be_raised_is_not_offered_and_its_page_says_why(yard):
    opening(yard, "c", 10, "0")
    route = yard.deregister("c", "W1", 10)
    assert "/reinspection/" in page("0001", route)
    assert "no brand dispute" in page("0001", f"{route}/brand-dispute")
    assert "Only a factory" in page("0001", f"{route}/delay-claim")
    yard.at("2025-05-23 09:00")
    assert "/reinspection/" not in page("0001", route)
    assert "ended on 2025-05-22" in page("0001", f"{route}/reinspection")


def test_a_shortfall_after_a_catch_up_is_paid_for_too(yard):
    yard.limit("F1", "i", daily_speed=2000)
    yard.receipts(S1, "i", "F1", 100)
    route = yard.deregister("i", "F1", 100)
    for day, tonnes in ((13, 4000), (15, 4000), (16, 2000)):
        yard.at(f"2025-05-{day} 10:00").pick_up(route, tonnes, seals=[f"S{day}"], moisture="0")
    days = {"first_day": "2025-05-12", "last_day": "2025-05-16"}
    claim = yard.at("2025-05-17 10:00").act("0001", f"{route}/delay-claim", **days, grounds="Down")
    yard.act("DCE", f"disputes/{claim['number']}/uphold", remedy="continue", price="800")
    assert yard.moved("compensation") == 160_000


@pytest.mark.parametrize(
    ("loads", "behind"),
    [((0, 4000, 0, 4000, 2000), 4000), ((0, 0, 6000, 0, 4000), 6000), ((0, 2000, 2000, 2000, 4000), 2000)],
)
def test_the_days_of_a_catch_up_need_not_be_claimed(loads, behind):
    days = [date(2025, 5, 12) + timedelta(n) for n in range(5)]
    loaded = {day: Decimal(load) for day, load in zip(days, loads, strict=True) if load}
    goods = factories.Consignment(rules_for_goods("i", days[0]), date(2025, 5, 8), Decimal(10_000), loaded)
    for ticks in product((False, True), repeat=5):
        claimed = {day for day, tick in zip(days, ticks, strict=True) if tick or day not in loaded}
        assert factories.factory_shortfall(goods, Decimal(2000), claimed, date(2025, 5, 20)) == (behind, 0)


@pytest.mark.slow
@pytest.mark.parametrize("reported", [True, False])
def test_later_reference_data_changes_no_finding_advance_or_cap(yard, reported):
    corn(yard, 10, "13.5") if reported else opening(yard, "c", 10, "0")
    yard.limit("W1", "c", load_out_cap=10)
    route = yard.deregister("c", "W1", 10)
    yard.limit("W1", "c", load_out_cap=1)
    yard.setting("c", "inspection_advance", "9000")
    yard.setting("c", "inspection_fee_cap", "0.1")
    Band.objects.update(premium=-90)
    Indicator.objects.filter(code="moisture").delete()
    yard.act("WH1", f"{route}/fees", kind="load_out", amount="1000")
    dispute = ask(yard, route, indicators="moisture", quantity="100")
    decide(yard, dispute, fee="100", moisture="14.4")
    assert (dispute["advance"], sorted(owed(yard, route))) == ("2000.00", [-2000, 1000])


def test_a_report_on_some_indicators_does_not_contradict_its_finding(yard):
    opening(yard, "c", 10, "-20")
    dispute = ask(yard, yard.deregister("c", "W1", 10), indicators="impurity", quantity="100")
    decided = decide(yard, dispute, fee="100", impurity="0.5")
    shown = page("0001", f"disputes/{dispute['number']}")
    assert not decided["warehouse_at_fault"] and "a premium of -20" in shown and "a premium of 0" not in shown


def test_a_factorys_certificate_charges_only_what_opening_stock_has_not_paid(yard):
    yard.act("DCE", "receipts", owner=S1, product="i", place="F1", lots=100, quality_premium="22.5")
    route = yard.deregister("i", "F1", 100)
    yard.pick_up(route, 10_000, seals=["S1"], moisture="0")
    report = f"inspections/{yard.row(route)['certificate']}/report"
    yard.act("WH1", report, values={"iron": "62", "moisture": "8"})
    assert sum(owed(yard, route)) == 150_000
