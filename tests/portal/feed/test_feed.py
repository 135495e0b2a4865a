"""The feed of events: who is told what."""

import pytest

from portal.core import audit, todos
from portal.feed import publishing
from portal.models import Change, Event, Todo
from rulebook.text import Text
from tests.support.calling import Program, corn_with_an_administrator, said, secret_of
from tests.support.world import built_once

pytestmark = pytest.mark.django_db
traded = built_once(lambda: corn_with_an_administrator().match_corn())


def poll(world, user, cursor="start", limit=1000):
    return world.request(user, f"events/?cursor={cursor}&limit={limit}").json()


def told(world, user, cursor="start"):
    return [
        (one["subject"], one["record"]["action"] if one["record"] else one["state"] or one["type"])
        for one in poll(world, user, cursor)["results"]
    ]


@pytest.mark.slow
def test_each_side_hears_of_its_delivery_and_no_other_firm_does(traded):
    traded.post("0002", "deliveries/D000001/earmark/", amount="123456")
    seller, buyer, staff = (set(told(traded, user)) for user in ("0001", "0002", "DCE"))
    assert {("D000001", "matched"), ("D000001", "document.issued")} <= seller & buyer
    assert {("C000001", "approved"), ("C000001", "published"), ("C000001", "matched")} <= seller - buyer
    assert {("Y000001", "ended"), ("D000001", "earmarked")} <= (buyer & staff) - seller
    for user in ("0001", "0002"):
        events = poll(traded, user)["results"]
        for name, route in (("todo", "todos/"), ("document", "documents/")):
            own = {row["number"] for row in traded.get(user, route)}
            assert {one[name]["number"] for one in events if one[name]} == own
    assert told(traded, "0003") == told(traded, "LAB") == []
    # The warehouse runs the place that was declared, but may not read declarations.
    at_the_place = poll(traded, "WH1")["results"]
    assert at_the_place and all(one["todo"] or one["document"] for one in at_the_place)


def test_a_receipts_new_owner_is_not_told_who_registered_it(traded):
    traded.deposit("0002", 1_000_000)
    traded.at("2025-05-12 16:00")
    assert "W000001" in [row["number"] for row in traded.get("0002", "receipts/")]
    assert ("W000001", "registered") in set(told(traded, "DCE")) - set(told(traded, "0002"))


def test_a_key_hears_only_of_what_its_scopes_can_read(traded):
    events = Program(secret_of("DCE", "signed_in", "see_receipts")).get("events/").json()["results"]
    assert {one["subject"][0] for one in events if one["record"]} & set("CDFWY") == {"W"}


def test_a_to_do_opens_changes_and_closes_and_a_rewrite_that_changes_nothing_is_silent(traded):
    cursor = poll(traded, "0003", "latest")["cursor"]

    def then():
        nonlocal cursor
        feed = poll(traded, "0003", cursor)
        cursor = feed["cursor"]
        return [one["type"] for one in feed["results"]]

    def replace(title):
        todos.replace("news", "N", [todos.notice("DCE", "0003", "news", "N1", Text(title), "/")])
        return then()

    assert [replace("One"), replace("One"), replace("Two")] == [["todo.opened"], [], ["todo.changed"]]
    todos.close("news", ["N1"], Todo.State.MISSED)
    assert [then(), then(), replace("Two")] == [["todo.closed"], [], ["todo.opened"]]


def test_a_contract_is_not_taken_for_a_row_with_the_same_letters(traded):
    cursor = poll(traded, "0001", "latest")["cursor"]
    audit.record(None, "expired", "C1", Text("Expired"))
    assert told(traded, "0001", cursor) == []


def test_small_pages_give_the_same_events_and_a_foreign_cursor_is_refused(traded):
    whole, paged, feed = poll(traded, "0001"), [], {"cursor": "start", "more": True}
    while feed["more"]:
        feed = poll(traded, "0001", feed["cursor"], limit=4)
        paged += feed["results"]
    assert len(paged) > 8 and (paged, feed["cursor"]) == (whole["results"], whole["cursor"])
    for cursor in (poll(traded, "0002", limit=1)["cursor"], "999-0123456789", "1", "%00"):
        assert said(traded.request("0001", f"events/?cursor={cursor}"))[0] == 400


def test_a_backlog_is_published_in_batches_of_a_fixed_number_of_queries(
    traded, django_assert_max_num_queries
):
    publishing.publish(batches=1)
    before = Event.objects.filter(party="0002").count()
    audit.record_all(None, "noted", [("D000001", Text("Noted"))] * (publishing.BATCH + 1))
    with django_assert_max_num_queries(30):
        publishing.publish(batches=5)
    assert Event.objects.filter(party="0002").count() == before + publishing.BATCH + 1
    assert not Change.objects.exists()
