"""Many to-dos at once."""

import pytest

from portal.core import todos
from portal.models import AuditEvent
from rulebook.text import Text
from tests.support.pages import signed_in
from tests.support.world import S1, S2, World, built_once

pytestmark = pytest.mark.django_db


def two_declarations():
    corn = World("2025-05-08 09:00").with_corn()
    corn.declare(S1, "c2505", "W1", 30, approve=False)
    corn.declare(S2, "c2505", "W2", 20, approve=False)
    return corn


corn = built_once(two_declarations)


def waiting(world, user="DCE"):
    return sorted(row["number"] for row in world.get(user, "todos/?state=open"))


def states(world):
    return [row["state"] for row in world.get("DCE", "declarations/")]


def test_ticked_approvals_are_shown_first_and_then_all_done(corn):
    staff, ticked = signed_in("DCE"), waiting(corn)
    assert staff.get("/").text.count('data-kind="complete"') == 2
    page = staff.post("/todos/complete-all/", {"todos": ticked}).text
    assert "Nothing has been done yet" in page and page.count("Net short position") == 2
    assert states(corn) == ["pending", "pending"] and f'value="{" ".join(ticked)}"' in page
    assert staff.post("/todos/complete-all/", {"todos": " ".join(ticked), "confirmed": "1"}).url == "/"
    assert (states(corn), waiting(corn)) == (["approved", "approved"], [])
    assert AuditEvent.objects.filter(user__username="DCE", subject__startswith="C0").count() == 2
    assert "already left the list" in corn.refusal("DCE", "todos/complete-all/", todos=ticked)


def test_one_refusal_leaves_all_undone(corn):
    corn.post("DCE", "funds-requests/", member="0001", kind="deposit", amount="5", bank_reference="x")
    refusal = corn.refusal("DCE", "todos/complete-all/", todos=waiting(corn))
    assert "Nothing was done" in refusal and states(corn) == ["pending", "pending"]
    done = corn.post("DCE2", "todos/complete-all/", todos=waiting(corn))
    assert ([row["state"] for row in done], corn.funds("0001")) == (["done"] * 3, 5)


def test_only_ones_own_plain_approvals_can_be_done_together(corn):
    assert "is not yours" in corn.refusal("0001", "todos/complete-all/", todos=waiting(corn))
    assert "Tick at least one" in signed_in("DCE").post("/todos/complete-all/").text
    assert "at most 200" in corn.refusal("DCE", "todos/dismiss-all/", todos=[f"T{n}" for n in range(201)])
    assert "This is a deadline" in corn.refusal("DCE", "todos/dismiss-all/", todos=waiting(corn))
    corn.post("DCE", "todos/complete-all/", todos=waiting(corn))
    corn.at("2025-05-09 09:00")
    assert 'data-kind="complete"' not in signed_in("0002").get("/").text
    assert "Open it by itself" in corn.refusal("0002", "todos/complete-all/", todos=waiting(corn, "0002"))


def test_notices_are_marked_as_read_together(corn):
    todos.open_all(todos.notice("DCE", "0003", "news", name, Text("Notice"), "/") for name in "abc")
    first, *rest = waiting(corn, "0003")
    assert signed_in("0003").post("/todos/dismiss-all/", {"todos": rest}).url == "/"
    assert waiting(corn, "0003") == [first]
