"""A year whose holidays are unknown. 2038 will stay so for a long time."""

from urllib.parse import urlsplit

import pytest

from portal.core import documents
from portal.market import calendar_watch
from portal.models import CompleteYear, Document, Todo
from tests.support.pages import signed_in
from tests.support.world import B1, S1, World, beijing

pytestmark = pytest.mark.django_db
NOTE = "Dates in 2038 are provisional"
MARK = "/admin/portal/completeyear/add/"


def load(world, kind, *days):
    world.post(
        "DCE", "uploads/", kind="holidays", rows=[{"day": day, "kind": kind} for day in days], load=True
    )
    calendar_watch.update_todos()


@pytest.mark.slow
def test_the_to_do_leads_through_loading_and_ends_only_when_the_year_is_marked():
    world = World("2038-01-04 09:00")
    staff = signed_in("DCE")
    load(world, "market closed", "2038-03-01")
    (todo,) = world.todos("DCE", "holidays")
    assert (str(todo.title), todo.due_at) == ("Load the holidays of 2038", beijing("2038-01-01 00:00"))
    assert staff.get(todo.url).context["form"]["kind"].value() == "holidays"

    world.user("ZCE", "ZCE", "exchange")
    load(world, "holiday", "2038-02-04", "2038-02-05", "2038-10-04")
    (todo,) = world.todos("ZCE", "holidays")
    assert "mark the year as complete" in str(todo.title) and 'value="2038"' in staff.get(todo.url).text
    assert world.get(None, "public/timetables/c3805/")["provisional"] and calendar_watch.warnings()

    assert staff.post(MARK, {"year": 2038}).status_code == 302
    assert not Todo.objects.filter(kind="holidays", state="open") and calendar_watch.warnings() == []
    assert "provisional" not in staff.get("/public/dates/?month=2038-05").text

    CompleteYear.objects.all().delete()
    calendar_watch.update_todos()
    assert len(world.todos("DCE", "holidays")) == 1


@pytest.mark.slow
def test_whatever_shows_a_date_of_a_provisional_year_says_so():
    # 2037 is complete, but the invoice of its last days falls due in 2038.
    CompleteYear.objects.create(year=2037)
    world = World("2037-12-24 09:00")
    world.receipts(S1, "eb", "W1", 2)
    world.positions("2037-12-23", "eb3712", (S1, -2, "2037-11-02"), (B1, 2, "2037-11-02"))
    world.quotes("eb3712", 7000, "2037-12-24")
    world.declare(S1, "eb3712", "W1", 2)
    world.deposit("0002", 100_000)
    seller = signed_in("0001")
    assert "provisional" not in seller.get("/").text
    world.at("2037-12-24 16:00")

    for path in ("/", "/deliveries/D000001/", "/calendar/?month=2038-03", "/public/dates/?month=2038-01"):
        assert seller.get(path).text.count(NOTE) == 1, path
    for path in ("/calendar/?month=2037-11", "/public/dates/?month=2037-12", "/receipts/"):
        assert "provisional" not in seller.get(path).text, path
    assert NOTE in signed_in(None).get("/public/dates/?contract=c3805", follow=True).text
    assert NOTE in b"".join(seller.get("/?export=csv").streaming_content).decode().splitlines()[-1]
    assert NOTE in documents.html_of(Document.objects.filter(kind="delivery_notice").first())

    feed = seller.get(urlsplit(world.post("0001", "calendar/open-feed/")["url"]).path).text
    events = feed.replace("\r\n ", "").split("BEGIN:VEVENT")[1:]
    marks = {("DTSTART:2038" in one, NOTE in one, "STATUS:TENTATIVE" in one) for one in events}
    assert (True, True, True) in marks and marks <= {(True, True, True), (False, False, False)}
    for month, provisional in (("2037-12", False), ("2038-01", True)):
        assert {day["provisional"] for day in world.get("0001", f"calendar/?month={month}")} == {provisional}
