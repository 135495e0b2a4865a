"""What the gate refuses, queries and flags to the owner."""

import re

import pytest

from portal.models import Todo
from tests.support.depot import three_load_outs
from tests.support.pages import signed_in
from tests.support.world import beijing, built_once
from warehouses.models import Truck

pytestmark = pytest.mark.django_db


yard = built_once(three_load_outs)


def weigh(yard, pickup, weighed, vehicle="辽B12345", **more):
    answer = yard.act("WH1", f"{pickup}/weigh", vehicle=vehicle, weighed=weighed, **more)
    return [(one.get("field"), one["message"]) for one in answer["warnings"]]


def test_moisture_that_would_be_more_water_than_ore_is_refused(yard):
    pickup = yard.admit(yard.iron)
    refusal = yard.refused("WH1", f"{pickup}/weigh", vehicle="Ship", weighed="30000", moisture="85")
    assert "more water than goods" in refusal and not Truck.objects.exists()


@pytest.mark.parametrize(
    ("load", "fields"),
    [
        ({"weighed": "31.5", "moisture": "8.5"}, []),
        ({"weighed": "31.5", "moisture": "35"}, ["moisture"]),
        ({"weighed": "31.5", "moisture": "0.085"}, ["moisture"]),
        ({"weighed": "3150", "moisture": "8"}, ["weighed"]),
        ({"weighed": "3.15", "moisture": "8"}, ["weighed"]),
        ({"weighed": "3150", "moisture": "8", "means": "rail"}, []),
        ({"weighed": "10500", "moisture": "8", "means": "ship"}, []),
        ({"weighed": "10.5", "moisture": "8", "means": "ship"}, ["weighed"]),
    ],
)
def test_a_load_is_queried_against_its_means_of_transport_and_the_usual_moisture(yard, load, fields):
    assert [field for field, _ in weigh(yard, yard.admit(yard.iron), **load)] == fields


def test_a_light_last_load_is_not_queried(yard):
    pickup = yard.admit(yard.corn)
    assert weigh(yard, pickup, "998", "Train 1", means="rail") == weigh(yard, pickup, "2") == []


def test_the_same_plate_twice_is_queried_however_it_is_spaced_until_it_is_struck_out(yard):
    pickup = yard.admit(yard.corn)
    assert weigh(yard, pickup, "31.5") == weigh(yard, pickup, "30", "辽B1234") == []
    ((field, message),) = weigh(yard, pickup, "31.5", "辽b·12345")
    assert field == "vehicle" and "already weighed out on 2025-05-08, with 31.5 t" in message
    yard.act("WH1", f"trucks/{Truck.objects.last().number}/strike-out", reason="Entered twice")
    assert yard.row(pickup)["warnings"] == []


def test_the_page_asks_before_it_saves_and_the_owner_sees_the_flag_and_what_silence_means(yard):
    pickup, gate = yard.admit(yard.corn), signed_in("WH1")
    load = {"vehicle": "T1", "weighed": "315", "means": "truck"}
    asked = gate.post(f"/{pickup}/weigh/", load).text
    assert "The usual load is 5 to 100 t" in asked and not Truck.objects.exists()
    gate.post(f"/{pickup}/weigh/", load | {"answered": re.findall(r'name="answered" value="(\w+)"', asked)})
    yard.act("WH1", f"{pickup}/finish")
    for address in (f"/{pickup}/", f"/{pickup}/confirm/"):
        page = signed_in("0001").get(address).text
        assert "T1 is entered with 315 t" in page and "315 t count as picked up" in page


def test_the_first_truck_on_a_day_that_was_not_booked_is_queried(yard):
    booking = yard.act("0001", f"{yard.corn}/book", day="2025-05-12", quantity="100", carrier="H")
    assert booking["warnings"] == []
    yard.act("WH1", f"appointments/{booking['number']}/confirm")
    pickup = yard.admit(yard.corn)
    assert weigh(yard, pickup, "30") == [
        (None, "Goods are leaving on 2025-05-08, but the confirmed appointments are for 2025-05-12.")
    ]
    assert weigh(yard, pickup, "30", "T2") == [] and len(yard.row(pickup)["warnings"]) == 1


def test_a_booking_after_the_last_day_is_queried_with_its_cost(yard):
    (warning,) = yard.act("0001", f"{yard.iron}/book", day="2025-05-23", quantity="1", carrier="H")[
        "warnings"
    ]
    # 10,000 t at 0.50.
    assert "after 2025-05-22" in warning["message"] and "5,000.00 yuan a day" in warning["message"]


def test_bonded_goods_are_named_at_the_gate_and_queried_until_the_formalities_are_done(yard):
    said = "The warehouse has not issued the Bonded Receipt List"
    assert said in signed_in("WH1").get("/pickups/new/").text
    assert said in signed_in("0001").get(f"/{yard.bonded}/code/").text
    assert said in signed_in("0001").post(f"/{yard.bonded}/code/").text
    pickup = yard.admit(yard.bonded)
    assert said in weigh(yard, pickup, "30", moisture="8")[0][1]
    yard.act("WH1", f"{pickup}/finish")
    yard.act("0001", f"{pickup}/confirm")
    yard.act("WH1", "clearances/CU000001/issue-list")
    pickup = yard.admit(yard.bonded)
    assert weigh(yard, pickup, "30", "T2", moisture="8") == []
    assert "These goods are bonded" in signed_in("WH1").get(f"/{pickup}/weigh/").text


def test_a_form_that_cannot_succeed_says_why(yard):
    member, pickup = signed_in("0001"), yard.admit(yard.corn)
    assert "must be finished and confirmed first" in member.get(f"/{yard.corn}/code/").text
    assert f"/{yard.corn}/code/" not in member.get(f"/{yard.corn}/").text
    assert "Only less than one lot" in member.get(f"/{yard.iron}/waive-rest/").text
    assert "has a daily schedule" in signed_in("WH1").get(f"/{yard.iron}/agree-speed/").text
    weigh(yard, pickup, "1000")
    assert "All that is due has been loaded" in signed_in("WH1").get(f"/{pickup}/weigh/").text
    assert "loaded or booked already" in member.get(f"/{yard.corn}/book/").text


def test_a_pick_up_says_that_it_is_disputed_or_took_nothing(yard):
    pickup = yard.pick_up(yard.iron, 30, moisture="8", confirm=False)
    yard.act("0001", f"{pickup}/moisture-objection", grounds="Too wet")
    assert ">Disputed<" in signed_in("DCE").get(f"/{pickup}/").text
    assert "waits for the result" in signed_in("0001").get(f"/{pickup}/confirm/").text
    empty = yard.admit(yard.corn)
    yard.act("WH1", f"{empty}/finish")
    assert "Ended with nothing loaded" in signed_in("0001").get(f"/{empty}/").text


@pytest.mark.slow
def test_late_goods_are_queried_and_no_to_do_is_opened_overdue(yard):
    booking = yard.act("0001", f"{yard.corn}/book", day="2025-05-09", quantity="1", carrier="H")["number"]
    pickup = yard.at("2025-05-23 23:00").admit(yard.iron)
    (loading,) = yard.todos("WH1", "page")
    assert loading.due_at.date() == beijing("2025-05-26").date()
    assert "time to pick up ended on 2025-05-22" in weigh(yard, pickup, "50", moisture="8")[0][1]
    yard.at("2025-05-26 09:00").act("WH1", f"{pickup}/finish")
    yard.act("0001", f"{pickup}/confirm")
    rest = Todo.objects.get(subject=yard.iron[10:], kind="page", state="open")
    # 10,000 t less 46 dry, at 0.50 a day.
    assert rest.due_at > beijing("2025-05-26 09:00") and rest.amount == 4977
    assert "which has passed" in yard.refused("WH1", f"appointments/{booking}/confirm")
