"""Nothing is matched, closed or banned from positions whose long and short totals differ."""

import pytest

from delivery.models import Ban
from portal.models import Book
from tests.support.port import Port
from tests.support.world import B1, B2, CORN, S1, scan
from tests.support.zhengzhou import EFP, sugar_world

pytestmark = pytest.mark.django_db


def waits(world, totals):
    told = " ".join(str(todo.title) for todo in world.todos(world.exchange, "step"))
    return totals in told and not world.pairs() and not Book.objects.filter(used=True).exists()


def test_the_rolling_match_waits_for_the_rest_of_a_cut_off_file_and_bans_nobody(corn):
    corn.declare(S1, "c2505", "W1", 30)
    corn.positions("2025-05-08", "c2505", *CORN[1:])
    assert waits(corn.at("2025-05-08 15:00"), "c2505 has 90 long lots and 60 short")
    corn.positions("2025-05-08", "c2505", *CORN)
    assert corn.at("2025-05-08 15:01").pairs() == [(B1, S1, "W1", 30)]
    assert (Ban.objects.count(), corn.todos("DCE", "step")) == (0, [])


def test_a_match_of_responses_waits():
    sugar = sugar_world()
    sugar.respond(B1, sugar.offer(S1, "SR1909", "W1", 10), 10)
    sugar.positions("2019-09-04", "SR1909", (S1, -20, "2019-06-03"), (B2, 5, "2019-06-04"))
    assert waits(sugar.at("2019-09-04 15:00"), "SR1909 has 5 long lots and 20 short")


def test_the_match_of_bills_of_lading_waits():
    port = Port()
    port.intend()
    port.at("2025-04-22 09:00").answer()
    port.positions("2025-04-22", "i2505", (B1, 100, "2025-03-03"))
    assert waits(port.at("2025-04-22 15:00"), "i2505 has 100 long lots and 0 short")
    port.positions("2025-04-22", "i2505", (S1, -100, "2025-03-04"), (B1, 100, "2025-03-03"))
    assert port.at("2025-04-22 15:01").pairs() == [(B1, S1, "P1", 100)]


def test_an_efp_that_closes_before_the_match_is_not_rejected_for_a_cut_off_file():
    sugar = sugar_world()
    sugar.post("0001", "efps/", **EFP, goods="other", file=scan())
    sugar.post("0002", "efps/EF000001/confirm/")
    sugar.post("ZCE", "efps/EF000001/approve/")
    sugar.positions("2019-09-04", "SR1909", (S1, -20, "2019-06-03"))
    assert waits(sugar.at("2019-09-04 15:00"), "SR1909 has 0 long lots and 20 short")
    sugar.positions("2019-09-04", "SR1909", (S1, -20, "2019-06-03"), (B1, 20, "2019-06-05"))
    assert sugar.at("2019-09-04 15:01").get("0001", "efps/EF000001/")["state"] == "complete"
