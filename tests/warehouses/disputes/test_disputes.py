import pytest

from tests.support.depot import application, decide
from tests.support.world import B1, S1
from warehouses.models import Indicator


@pytest.fixture
def ore(depot):
    depot.ore()
    return depot.deregister("i", "W1", 100)


@pytest.fixture
def sampled(depot):
    """LPG picked up on Thursday 05-15 with two samples, and certified at 32% propane."""
    route = depot.gas()
    booking = depot.act(
        "0001", f"{route}/book", day="2025-05-15", quantity="200", carrier="H", sampler="LAB"
    )["number"]
    depot.act("WH1", f"appointments/{booking}/confirm")
    depot.at("2025-05-15 10:00").pick_up(route, 200, seals=["S1", "S2"])
    depot.act("WH1", f"inspections/{depot.row(route)['certificate']}/report", values={"propane": "32"})
    depot.act("WH1", f"{route}/fees", kind="sampling", amount="300")
    return route


@pytest.mark.parametrize(
    ("iron", "at_fault", "state", "change"),
    [("61.7", False, "done", 0), ("61.69", True, "done", -46_500), ("55", True, "waiting", 0)],
)
def test_a_result_within_the_error_margin_leaves_the_first_report_standing(
    depot, ore, iron, at_fault, state, change
):
    before = depot.funds("0001")
    dispute = depot.act("0001", f"{ore}/reinspection", **application(indicators="iron", quantity="10000"))
    assert depot.funds("0001") == before - 2000
    decided = decide(depot, dispute, fee="1800", iron=iron)
    assert (decided["warehouse_at_fault"], decided["state"]) == (at_fault, state)
    assert (depot.funds("LAB"), depot.funds("WH1"), depot.funds("0001") - before) == (
        (1800, -1800, 0) if at_fault else (1800, 0, -1800)
    )
    assert sum(amount for _, amount in depot.fees()) == change
    assert "already been raised" in depot.refused(
        "0001", f"{ore}/reinspection", **application(indicators="iron", quantity="1")
    )


def test_a_margin_that_nobody_has_set_is_not_taken_as_zero(depot):
    Indicator.objects.update(error_margin=None)
    depot.ore()
    ore = depot.deregister("i", "W1", 100)
    number = depot.act("0001", f"{ore}/reinspection", **application(indicators="iron", quantity="1"))[
        "number"
    ]
    assert "no error margin" in depot.refused("DCE", f"disputes/{number}/assign", agency="LAB")
    depot.act("0001", f"disputes/{number}/withdraw")
    assert depot.funds("0001") == 1_000_000


@pytest.mark.parametrize(
    ("product", "place", "sealed", "last", "late"),
    [
        ("i", "W1", False, "05-22", "05-23"),  # ten working days from deregistration
        ("i", "W1", True, "05-23", "05-24"),  # fifteen calendar days from the load-out
        ("i", "F1", True, "05-15", "05-16"),  # five working days from the consignment
        ("fb", "F1", True, "05-21", "05-22"),  # ten working days, without the tenth
    ],
)
def test_each_product_has_its_own_window(depot, product, place, sealed, last, late):
    depot.indicator(product, "strength", minimum=1)
    depot.receipts(S1, product, place, 100)
    route = depot.deregister(product, place, 100)
    depot.pick_up(route, 10, seals=["S1"], moisture="0")
    fields = {"indicators": "strength", "quantity": "10", "sealed_on": "2025-05-08" if sealed else ""}
    number = depot.at(f"2025-{last} 20:00").act("0001", f"{route}/reinspection", **application(**fields))[
        "number"
    ]
    depot.act("0001", f"disputes/{number}/withdraw")
    assert "Too late" in depot.at(f"2025-{late} 09:00").refused(
        "0001", f"{route}/reinspection", **application(**fields)
    )


@pytest.mark.parametrize(
    ("readings", "at_fault", "state", "fees"),
    [
        (["19", "21"], False, "done", 300),
        (["19", "20.9"], True, "done", -30_000),
        (["4", "5"], True, "waiting", 0),
    ],
)
def test_lpg_goes_by_the_grade_of_the_mean_of_the_days_samples(
    depot, sampled, readings, at_fault, state, fees
):
    asked = application(indicators="propane", quantity="200", sealed_on="2025-05-15")
    dispute = depot.at("2025-05-19 20:00").act("0001", f"{sampled}/reinspection", **asked)
    decided = decide(depot, dispute, propane=readings)
    assert (decided["warehouse_at_fault"], decided["state"]) == (at_fault, state)
    assert sum(amount for _, amount in depot.fees()) == fees


def test_lpg_has_two_trading_days_and_only_with_samples(depot, sampled):
    asked = {"indicators": "propane", "quantity": "200"}
    assert "sealed: 2025-05-15" in depot.refused("0001", f"{sampled}/reinspection", **application(**asked))
    depot.at("2025-05-20 09:00")
    assert "2 trading days" in depot.refused(
        "0001", f"{sampled}/reinspection", **application(**asked, sealed_on="2025-05-15")
    )


def test_lpg_is_sampled_only_if_booked_and_three_times_a_day_at_most(depot):
    route = depot.gas()
    booking = depot.act(
        "0001", f"{route}/book", day="2025-05-12", quantity="200", carrier="H", sampler="LAB"
    )["number"]
    depot.act("WH1", f"appointments/{booking}/confirm")
    assert depot.todos("LAB", "sampling")
    pickup = depot.admit(route)
    assert "no confirmed appointment" in depot.refused("WH1", f"{pickup}/seal", seal="S0")
    kept = [
        depot.at("2025-05-12 10:00").act("WH1", f"{pickup}/seal", seal=seal)["keep_until"] for seal in "ABC"
    ]
    assert kept == ["2025-05-15"] * 3 and "at most 3" in depot.refused("WH1", f"{pickup}/seal", seal="D")


@pytest.mark.parametrize("agrees", [True, False])
def test_a_moisture_test_decides_the_weight_at_the_owners_cost(depot, ore, agrees):
    pickup = depot.pick_up(ore, 5000, moisture="6", confirm=False)
    route = (
        "disputes/" + depot.act("0001", f"{pickup}/moisture-objection", grounds="Wet", agency="LAB")["number"]
    )
    assert depot.at("2025-05-13 09:00").row(pickup)["state"] == "pending"
    assert "waits for the result" in depot.refused("0001", f"{pickup}/confirm")
    job = depot.act("WH1", f"{route}/answer", agrees=agrees)["inspection"]
    job = job or depot.act("DCE", f"{route}/assign", agency="LAB")["inspection"]
    depot.act("LAB", f"inspections/{job}/report", values={"moisture": "9"}, fee="800")
    depot.act("0001", f"{pickup}/confirm")
    assert (depot.row(ore)["loaded"], depot.funds("0001"), depot.funds("LAB")) == ("4550.000", 999_200, 800)


@pytest.mark.parametrize("authentic", [True, False])
def test_a_brand_dispute_stops_the_gate_and_its_loser_bears_the_fee(depot, ore, authentic):
    route = "disputes/" + depot.act("0001", f"{ore}/brand-dispute", **application())["number"]
    code = depot.act("0001", f"{ore}/code")["code"]
    assert "waits for the ruling" in depot.refused("WH1", "pickups", **depot.at_gate(ore, code))
    depot.act("DCE", f"{route}/investigate")
    assert str(depot.todos("DCE", "rule-on-brand")[0].due_at.date()) == "2025-05-22"
    depot.act("DCE", f"{route}/rule-on-brand", authentic=authentic, findings="The papers were traced")
    assert (depot.funds("0001"), depot.funds("WH1")) == ((990_000, 0) if authentic else (1_000_000, -10_000))
    depot.act("WH1", "pickups", **depot.at_gate(ore, code))
    if not authentic:
        assert "until 2025-05-23" in depot.at("2025-05-23 10:00").refused(
            "DCE", f"{route}/award", amount="5", findings="x"
        )
        depot.at("2025-05-24 10:00").act("DCE", f"{route}/award", amount="70000", findings="Demurrage")
        assert depot.funds("WH1") == -80_000


def test_only_iron_ore_has_a_brand_dispute_and_only_for_ten_working_days(depot, ore):
    assert "no brand dispute" in depot.refused("0001", f"{depot.gas()}/brand-dispute", **application())
    assert "Too late" in depot.at("2025-05-23 09:00").refused("0001", f"{ore}/brand-dispute", **application())


def test_a_factory_that_is_slow_but_on_time_pays_five_percent_and_the_owner_no_late_fee(depot):
    route = depot.gas(speed=100)
    depot.at("2025-05-12 10:00").pick_up(route, 40)
    depot.at("2025-05-13 10:00").pick_up(route, 160)
    assert depot.at("2025-05-13 16:00").moved("late_fee") == 360
    claim = depot.act(
        "0001", f"{route}/delay-claim", first_day="2025-05-12", last_day="2025-05-12", grounds="Pump down"
    )
    uphold = f"disputes/{claim['number']}/uphold"
    assert "one-off delivery price" in depot.refused("DCE", uphold, remedy="continue")
    depot.act("DCE", uphold, remedy="continue", price="4700")
    assert depot.at("2025-05-14 15:00").funds("0001") == 1_000_000 + 60 * 235


@pytest.mark.parametrize(("remedy", "share"), [("continue", 10), ("replaced", 10), ("refunded", 130)])
def test_a_factory_that_misses_its_last_day_pays_both_compensations_and_any_refund(depot, remedy, share):
    depot.positions("2025-05-07", "pg2505", (S1, -1, "2025-03-03"), (B1, 1, "2025-03-03"))
    depot.quotes("pg2505", 4700)
    depot.post("DCE", "uploads/", kind="positions", day="2025-05-08", empty_contracts="pg2505", load=True)
    route = depot.at("2025-05-26 10:00").gas(speed=100)
    depot.pick_up(route, 50)
    claim = depot.at("2025-05-28 10:00").act(
        "0001", f"{route}/delay-claim", first_day="2025-05-26", last_day="2025-05-27", grounds="Fire"
    )
    depot.act("DCE", f"disputes/{claim['number']}/uphold", remedy=remedy)
    assert depot.at("2025-05-28 15:00").funds("WH1") == -150 * 47 * share
    assert depot.todos("WH1", "debt") and depot.row(route)["state"] == (
        "open" if remedy == "continue" else "ended"
    )


def test_a_factory_is_not_liable_once_the_owner_starts_too_late(depot):
    route = depot.gas()
    depot.at("2025-06-06 10:00")
    assert "no longer liable" in depot.refused(
        "0001", f"{route}/delay-claim", first_day="2025-06-05", last_day="2025-06-05", grounds="x"
    )


def claim(depot, route, first, last, remedy="continue"):
    days = {"first_day": f"2025-{first}", "last_day": f"2025-{last}"}
    number = depot.act("0001", f"{route}/delay-claim", **days, grounds="Down")["number"]
    return depot.request("DCE", f"disputes/{number}/uphold/", {"remedy": remedy, "price": "4700"})


@pytest.mark.slow
def test_claims_one_after_another_pay_for_each_tonne_once_and_can_end_in_a_refund(depot):
    route = depot.gas(speed=100)
    depot.at("2025-05-15 10:00").pick_up(route, 50)
    depot.act("WH1", f"inspections/{depot.row(route)['certificate']}/report", values={"propane": "15"})
    depot.at("2025-05-20 10:00")
    claim(depot, route, "05-15", "05-16")
    claim(depot, route, "05-17", "05-18")
    assert depot.funds("WH1") == -150 * 470
    claim(depot, route, "05-19", "05-19", "refunded")
    assert depot.at("2025-05-20 15:00").funds("WH1") == -150 * (470 + 5640)
    assert sum(amount for _, amount in depot.fees()) == 50 * -150


def test_a_factory_is_in_no_default_before_it_has_to_start(depot):
    route = depot.gas()
    assert "had yet to start" in claim(depot.at("2025-05-15 10:00"), route, "05-08", "05-14", "refunded").text


@pytest.mark.slow
def test_a_factory_cannot_escape_by_being_later_than_the_owner_may_be(depot):
    route = depot.gas()
    depot.at("2025-06-05 10:00").pick_up(route, 200)
    claim(depot, route, "05-15", "06-04")
    assert depot.at("2025-06-05 15:00").funds("WH1") == -200 * 470


@pytest.mark.slow
def test_the_owner_is_not_late_while_fake_goods_are_replaced(depot):
    depot.receipts(S1, "i", "F1", 100)
    route = depot.deregister("i", "F1", 100)
    dispute = "disputes/" + depot.act("0001", f"{route}/brand-dispute", **application())["number"]
    depot.act("DCE", f"{dispute}/investigate")
    depot.at("2025-05-14 10:00").act("DCE", f"{dispute}/rule-on-brand", authentic=False, findings="Blended")
    assert "owner's losses" in str(depot.todos("DCE", "page")[0].title)
    depot.at("2025-05-29 10:00").pick_up(route, 10_000, seals=["S1"], moisture="0")
    depot.act("0001", f"{dispute}/confirm-remedy", note="Replaced")
    assert depot.at("2025-05-29 15:00").moved("late_fee") == 0


def test_a_premium_is_adjusted_once_and_the_agencys_fee_is_bounded(depot, ore):
    first = depot.act("0001", f"{ore}/reinspection", **application(indicators="iron", quantity="10000"))
    decide(depot, first, iron="61.5")
    depot.pick_up(ore, 10_000, seals=["S1"], moisture="0")
    asked = application(indicators="iron", quantity="10000", sealed_on="2025-05-08")
    job = depot.act(
        "DCE", f"disputes/{depot.act('0001', f'{ore}/reinspection', **asked)['number']}/assign", agency="LAB"
    )
    report = f"inspections/{job['inspection']}/report"
    assert "cannot exceed" in depot.refused("LAB", report, values={"iron": "61.5"}, fee="2000.01")
    depot.act("LAB", report, values={"iron": "61.5"})
    assert sum(amount for _, amount in depot.fees()) == -75_000


def last_premium_cites(depot):
    fees = depot.get("DCE", "fees/?kind=quality_premium")
    return max(fees, key=lambda row: row["number"])["working"][0]["article"]


def test_a_premium_that_a_reinspection_changes_cites_the_products_own_article(depot, ore):
    dispute = depot.act("0001", f"{ore}/reinspection", **application(indicators="iron", quantity="10000"))
    decide(depot, dispute, iron="61.5")
    assert last_premium_cites(depot) == "Iron Ore 45"


def test_a_premium_by_a_factorys_certificate_cites_the_products_own_article(depot):
    depot.receipts(S1, "i", "F1", 100)
    route = depot.deregister("i", "F1", 100)
    depot.pick_up(route, 10_000, seals=["S1"], moisture="0")
    report = f"inspections/{depot.row(route)['certificate']}/report"
    depot.act("WH1", report, values={"iron": "62", "moisture": "8"})
    assert last_premium_cites(depot) == "Iron Ore 46"
