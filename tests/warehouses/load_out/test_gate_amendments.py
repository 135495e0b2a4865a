"""Mending an entry at the gate."""

import re

import pytest

from portal.models import AuditEvent
from tests.support.depot import three_load_outs
from tests.support.pages import signed_in
from tests.support.world import built_once
from warehouses.models import LoadOut, Pickup, Truck

pytestmark = pytest.mark.django_db
yard = built_once(three_load_outs)


def last_truck():
    return f"trucks/{Truck.objects.last().number}"


@pytest.mark.slow
def test_a_weight_is_amended_from_a_filled_in_form_until_the_owner_confirms_what_it_saw(yard):
    pickup = yard.pick_up(yard.iron, 315, moisture="8", confirm=False)
    truck, member = last_truck(), signed_in("0001")
    seen = re.search(r'name="quantity" value="(.*?)"', member.get(f"/{pickup}/confirm/").text)[1]
    page = signed_in("WH1").get(f"/{truck}/amend/").text
    assert all(f'value="{stored}"' in page for stored in ("T1", "315", "8"))

    yard.at("2025-05-09 10:00").act("WH1", f"{truck}/amend", vehicle="T1", weighed="31.5", moisture="8")
    row = yard.row(pickup)
    assert (row["quantity"], row["confirm_by"], row["warnings"]) == ("28.980", "2025-05-13", [])
    assert yard.row(truck)["day"] == "2025-05-08" and yard.todos("0001", "weights_changed")
    assert "from “T1, 315 t at 8% moisture” to “T1, 31.5 t at 8% moisture”" in str(
        AuditEvent.objects.get(action="weight_amended").text
    )
    assert "now comes to 28.98 t, not 289.8 t" in member.post(f"/{pickup}/confirm/", {"quantity": seen}).text
    assert member.post(f"/{pickup}/confirm/", {"quantity": "28.980"}).status_code == 302
    assert "are final" in yard.refused("WH1", f"{truck}/amend", vehicle="T1", weighed="30", moisture="8")
    assert "are final" in yard.refused("WH1", f"{truck}/strike-out", reason="Wrong")
    assert yard.audit() == []


def test_an_amendment_meets_the_checks_of_a_weighing_and_waits_for_a_moisture_test(yard):
    pickup = yard.pick_up(yard.iron, 10_000, moisture="8", confirm=False)
    amend, ship = f"{last_truck()}/amend", {"vehicle": "Ship", "means": "ship"}
    assert "Only 10,000 t" in yard.refused("WH1", amend, **ship, weighed="11000", moisture="8")
    assert "more water" in yard.refused("WH1", amend, **ship, weighed="11000", moisture="85")
    assert "above zero" in yard.refused("WH1", amend, **ship, weighed="0", moisture="8")
    assert yard.act("WH1", amend, **ship, weighed="10500", moisture="8")["counted"] == "9660.000"
    yard.act("0001", f"{pickup}/moisture-objection", grounds="Too wet")
    assert "waits for the result" in yard.refused("WH1", amend, **ship, weighed="10400", moisture="8")


def test_a_truck_that_came_in_is_amended_by_the_same_form(yard):
    route = yard.forecast()
    yard.act("WH1", f"{route}/weigh", vehicle="T1", weighed="315")
    page = signed_in("WH1").get(f"/{last_truck()}/amend/").text
    assert 'value="315"' in page and 'name="moisture"' not in page
    yard.act("WH1", f"{last_truck()}/amend", vehicle="T1", weighed="31.5")
    assert yard.row(route)["weighed"] == "31.500"


def test_a_query_at_the_gate_uses_up_neither_the_code_nor_a_try(yard):
    form, gate = yard.at_gate(yard.bonded, yard.act("0001", f"{yard.bonded}/code")["code"]), signed_in("WH1")
    asked = gate.post("/pickups/new/", form).text
    assert "Nothing has been saved yet" in asked and not Pickup.objects.exists()
    assert LoadOut.objects.get(bonded=True).tries_left == 5
    answered = re.findall(r'name="answered" value="(\w+)"', asked)
    assert gate.post("/pickups/new/", form | {"answered": answered}).status_code == 302
