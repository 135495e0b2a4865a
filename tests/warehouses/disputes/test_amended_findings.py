"""An agency amends its re-inspection or moisture test of a load-out, until someone acts on the finding."""

from decimal import Decimal

import pytest

from tests.support.depot import Depot, application, decide
from tests.support.pages import signed_in
from tests.support.world import S1, built_once
from warehouses.models import Fee, Indicator


def ore_to_load_out():
    """10,000 t of iron ore that came in with 62% iron, and a quote of 800."""
    depot = Depot()
    depot.quotes("i2505", 800, "2025-05-07")
    depot.ore()
    depot.route = depot.deregister("i", "W1", 100)
    return depot


_shared = built_once(ore_to_load_out)


@pytest.fixture
def yard(_shared, db):
    yield _shared
    assert _shared.audit() == []


def recorded(yard, kind):
    fees = Fee.objects.filter(subject=yard.route.split("/")[1], kind=kind).order_by("pk")
    return [one.amount for one in fees]


def ask(yard, route):
    return yard.act("0001", f"{route}/reinspection", **application(indicators="iron", quantity="10000"))


def reinspected(yard, iron):
    """Gives the addresses of the dispute and of the agency's report."""
    decided = decide(yard, ask(yard, yard.route), fee="1500", iron=iron)
    return f"disputes/{decided['number']}", f"inspections/{decided['inspection']}/report"


def recounted(yard, moisture):
    """Gives the addresses of a pick-up of 10,625 t, weighed at 6% moisture, and of the agency's report."""
    pickup = yard.pick_up(yard.route, 10_625, moisture="6", confirm=False)
    decided = decide(yard, yard.act("0001", f"{pickup}/moisture-objection", grounds="Dry"), moisture=moisture)
    return pickup, f"inspections/{decided['inspection']}/report"


@pytest.mark.slow
def test_a_dispute_names_its_indicators(yard):
    Indicator.objects.filter(code="iron").update(name="Total Fe")
    yard.receipts(S1, "i", "W1", 100)
    dispute = "disputes/" + ask(yard, yard.deregister("i", "W1", 100))["number"]
    for address in (dispute, f"{dispute}/assign"):
        shown = signed_in("DCE").get(f"/{address}/").text
        assert "Total Fe" in shown and ">iron<" not in shown


def test_a_moisture_objection_names_its_indicator(yard):
    pickup = yard.pick_up(yard.route, 5000, moisture="6", confirm=False)
    number = yard.act("0001", f"{pickup}/moisture-objection", grounds="Dry")["number"]
    assert ">Moisture<" in signed_in("0001").get(f"/disputes/{number}/").text


def test_an_amended_reinspection_takes_back_its_premium_and_moves_the_costs(yard):
    yard.act("WH1", f"{yard.route}/fees", kind="sampling", amount="300")
    before = (yard.funds("0001"), yard.funds("WH1"))
    dispute, report = reinspected(yard, "61.5")
    # Each 0.1 point of iron is worth 1.5 yuan a tonne, so 62% earned 150,000.
    yard.act("LAB", report, values={"iron": "61.2"})
    assert recorded(yard, "quality_premium") == [150_000, -75_000, 75_000, -120_000]
    assert (yard.funds("0001"), yard.funds("WH1")) == (before[0], before[1] - 1500)
    yard.act("LAB", report, values={"iron": "62"})
    assert recorded(yard, "quality_premium")[4:] == [120_000]
    assert recorded(yard, "sampling") == [300, -300, 300, -300, 300]
    assert (yard.funds("0001"), yard.funds("WH1"), yard.funds("LAB")) == (before[0] - 1500, before[1], 1500)
    assert yard.row(dispute)["warehouse_at_fault"] is False
    assert "has been paid" in yard.refused("LAB", report, values={"iron": "62"}, fee="1")


def test_an_amendment_that_passes_the_goods_calls_off_their_remedy(yard):
    dispute, report = reinspected(yard, "6.2")
    assert yard.row(dispute)["state"] == "waiting" and yard.todos("WH1", "page")
    yard.act("LAB", report, values={"iron": "62"})
    assert (yard.row(dispute)["state"], yard.row(dispute)["remedy_by"]) == ("done", None)
    assert not yard.todos("WH1", "page")
    yard.act("LAB", report, values={"iron": "55"})
    assert yard.row(dispute)["state"] == "waiting" and yard.todos("WH1", "page")
    yard.act("0001", f"{dispute}/confirm-remedy", note="Replaced")
    assert "cannot be amended" in yard.refused("LAB", report, values={"iron": "62"})


def test_a_reinspection_is_final_once_goods_have_left_on_it(yard):
    _, report = reinspected(yard, "61.5")
    pickup = yard.admit(yard.route)
    yard.act("LAB", report, values={"iron": "61.4"})
    yard.act("WH1", f"{pickup}/weigh", vehicle="T1", weighed="50", moisture="6")
    assert "cannot be amended" in yard.refused("LAB", report, values={"iron": "62"})


def test_an_amended_moisture_test_counts_again_and_takes_back_its_charge(yard):
    pickup, report = recounted(yard, "4")
    # 10,625 t are 10,200 dry at 4%, 10,093.75 at 5% and 9,668.75 at 9%.
    yard.act("LAB", report, values={"moisture": "5"})
    assert recorded(yard, "overage") == [160_000, -160_000, 75_000]
    assert "owes the warehouse 75,000.00 yuan" in signed_in("0001").get(f"/{pickup}/confirm/").text
    yard.act("LAB", report, values={"moisture": "9"})
    assert recorded(yard, "overage")[3:] == [-75_000]
    assert (Decimal(yard.row(yard.route)["loaded"]), yard.funds("LAB")) == (Decimal("9668.75"), 1500)
    yard.act("0001", f"{pickup}/confirm")
    assert "cannot be amended" in yard.refused("LAB", report, values={"moisture": "8"})


def test_a_moisture_test_is_final_once_the_owner_has_sent_its_weights_back(yard):
    pickup, report = recounted(yard, "4")
    yard.act("0001", f"{pickup}/send-back", reason="A slip")
    yard.act("WH1", f"{pickup}/finish")
    assert "cannot be amended" in yard.refused("LAB", report, values={"moisture": "5"})


def test_an_unlikely_amendment_is_queried_beside_the_agencys_own_first_figure(yard):
    _, report = recounted(yard, "8")
    (warning,) = yard.act("LAB", report, values={"moisture": "14"})["warnings"]
    assert "is now 14, and the first report gave 8." in warning["message"]
