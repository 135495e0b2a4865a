"""A load-out's buttons and its API routes go by the same conditions."""

import pytest

from tests.support.pages import signed_in
from tests.support.world import S1


def is_offered(user, page, action):
    return f'href="/{action}/"' in signed_in(user).get(f"/{page}/").text


def book(depot, route, day, quantity="100", **more):
    booked = depot.act("0001", f"{route}/book", day=day, quantity=quantity, carrier="H", **more)
    return f"appointments/{booked['number']}"


def test_an_appointment_cannot_be_called_off_once_its_load_out_has_ended(depot):
    route = depot.gas()
    appointment = book(depot, route, "2025-05-08", "200")
    depot.act("WH1", f"{appointment}/confirm")
    assert is_offered("0001", route, f"{appointment}/call-off")
    depot.pick_up(route, 200)
    assert "is: Complete" in depot.refused("0001", f"{appointment}/call-off", reason="Too late")


@pytest.mark.slow
def test_no_delay_is_claimed_on_a_load_out_that_the_factorys_default_ended(depot):
    route = depot.gas(speed=100)
    depot.at("2025-05-20 10:00")
    early = depot.act(
        "0001", f"{route}/delay-claim", first_day="2025-05-09", last_day="2025-05-09", grounds="x"
    )
    assert not is_offered("DCE", f"disputes/{early['number']}", f"disputes/{early['number']}/uphold")
    claim = depot.act(
        "0001", f"{route}/delay-claim", first_day="2025-05-15", last_day="2025-05-19", grounds="x"
    )
    assert is_offered("DCE", f"disputes/{claim['number']}", f"disputes/{claim['number']}/uphold")
    depot.act("DCE", f"disputes/{claim['number']}/uphold", remedy="refunded", price="4700")
    assert "Ended by the factory's default" in depot.refused(
        "0001", f"{route}/delay-claim", first_day="2025-05-14", last_day="2025-05-14", grounds="x"
    )


def test_a_day_that_is_full_cannot_be_confirmed_and_its_page_says_why(depot):
    route = depot.gas(speed=150)
    first = book(depot, route, "2025-05-09")
    second = book(depot, route, "2025-05-09")
    assert "loads 150 a day" not in signed_in("WH1").get(f"/{second}/confirm/").text
    depot.act("WH1", f"{first}/confirm")
    assert "loads 150 a day" in signed_in("WH1").get(f"/{second}/confirm/").text


def test_a_fourth_sample_in_a_day_is_not_offered(depot):
    route = depot.gas()
    depot.act("WH1", book(depot, route, "2025-05-12", sampler="LAB") + "/confirm")
    pickup = depot.at("2025-05-12 10:00").admit(route)
    for seal in "ABC":
        assert is_offered("WH1", pickup, f"{pickup}/seal")
        depot.act("WH1", f"{pickup}/seal", seal=seal)
    assert not is_offered("WH1", pickup, f"{pickup}/seal")


def test_only_the_exchange_is_offered_a_confirmation_that_lacks_its_sample(depot):
    depot.receipts(S1, "i", "F1", 100)
    pickup = depot.admit(depot.deregister("i", "F1", 100))
    depot.act("WH1", f"{pickup}/weigh", vehicle="T1", weighed="50", moisture="6")
    assert [is_offered(user, pickup, f"{pickup}/finish") for user in ("WH1", "DCE")] == [False, True]
    depot.act("WH1", f"{pickup}/seal", seal="S1")
    assert is_offered("WH1", pickup, f"{pickup}/finish")
