"""The search box and the month's calendar."""

import pytest

from portal.core import todos
from portal.models import Todo
from rulebook.text import Text
from tests.support.pages import signed_in
from tests.support.world import B1, S1, World, beijing, built_once

pytestmark = pytest.mark.django_db
matched = built_once(lambda: World("2025-05-08 09:00").with_corn().match_corn())


def found(world, user, query):
    answer = world.get(user, f"search/?q={query}")
    return {one["kind"]: [row["number"] for row in one["rows"]] for one in answer}


@pytest.mark.parametrize(
    "query", [S1, "100001535", "０００１００００１５３５", "客户00001535", "client 1535"]
)
def test_a_client_is_found_with_its_receipts_and_deliveries(matched, query):
    assert found(matched, "0001", query) == {
        "clients": [S1],
        "receipts": ["W000001"],
        "deliveries": ["D000001"],
    }


def test_a_contract_is_found_as_people_write_it(matched):
    matched.contract("TA2501", "")
    for query in ("C2505", "玉米2505"):
        assert found(matched, "0002", query) == {"contracts": ["c2505"], "deliveries": ["D000002", "D000001"]}
    assert found(matched, "0002", "ta501") == {"contracts": ["TA2501"]}
    assert found(matched, "LAB", "玉米") == {"contracts": ["c2505"]}


def test_what_is_found_has_the_headings_of_its_list(matched):
    client = signed_in("0002", "zh-hans")
    page = client.get("/search/", {"q": "c2505"}).text
    listed = client.get("/deliveries/").context_data["table"].columns
    assert all(f">{column.header}</th>" in page for column in listed)
    assert ">手数</th>" in page and ">Code</th>" not in page


def test_a_number_finds_its_row_and_its_documents(matched):
    (notice,) = matched.get("0002", "documents/?subject=D000001")
    assert found(matched, "0002", "d000001") == {"deliveries": ["D000001"], "documents": [notice["number"]]}
    assert found(matched, "0001", "C000002") == {"declarations": ["C000002"]}
    member = signed_in("0002")
    assert member.get("/search/", {"q": " d000001 "}).url == "/deliveries/D000001/"
    assert f'href="/documents/{notice["number"]}/"' in member.get("/search/", {"q": notice["number"]}).text
    # W1 is a place as well as a short way to write receipt W000001.
    assert "D000001" in signed_in("0001").get("/search/", {"q": "W1"}).text


def test_search_finds_nothing_of_another_firm_and_survives_any_words(matched):
    for user in ("0003", "LAB"):
        for query in (S1, B1, "D000001", "W000001", "N000001", "C000001", "客户"):
            assert found(matched, user, query) == {}, (user, query)
    for query in ("", "\0", "%", "<b>x", "9" * 500, "D" + "9" * 30):
        assert "Type a client" in signed_in("0001").get("/search/", {"q": query}).text
    answer = matched.get("DCE", "search/?q=客户")
    assert (len(answer[0]["rows"]), answer[0]["more"]) == (5, True)


def test_the_month_shows_deadlines_on_their_beijing_days(matched):
    todos.open_all(
        Todo(
            exchange_id="DCE",
            party_id="0001",
            kind="note",
            subject=str(hour),
            title=Text("Hour {hour}", hour=hour),
            due_at=beijing(f"2025-05-31 {hour:02}:00"),
            url="/",
        )
        for hour in (23, 0, 7, 9, 12)
    )
    days = {day["day"]: day for day in matched.get("0001", "calendar/?month=2025-05")}
    last = days["2025-05-31"]
    assert (len(days), last["count"], [one["subject"] for one in last["todos"]]) == (31, 5, ["0", "7", "9"])
    assert [day for day in days if not days[day]["trading"]][:6] == [
        f"2025-05-{n:02}" for n in (1, 2, 3, 4, 5, 10)
    ]
    assert days["2025-05-19"]["contract_dates"] == [{"kind": "last_trading_day", "contracts": ["c2505"]}]
    assert not any(day["count"] or day["contract_dates"] for day in matched.get("0003", "calendar/"))
    member = signed_in("0001")
    assert '/?day=2025-05-31">2 more' in member.get("/calendar/").text
    assert member.get("/", {"day": "2025-05-31"}).context["page"].paginator.count == 5
    assert "Write the month like" in member.get("/calendar/", {"month": "2025-13"}).text
    assert matched.request("0001", "calendar/?month=0001-01").status_code == 400
    for month in ("1990-01", "2005-01", "2099-12"):
        assert member.get("/calendar/", {"month": month}).status_code == 200


def test_an_exchange_reads_the_audit_trail_of_its_own_business_and_of_what_is_shared(matched):
    matched.user("zce", "ZCE", "exchange")
    signed_in("DCE").post("/admin/portal/completeyear/add/", {"year": 2031})
    own, other = ({row["action"] for row in matched.get(user, "audit-events/")} for user in ("DCE", "zce"))
    assert {"declared", "matched", "loaded", "reference_data"} <= own
    assert other - {"signed_in"} == {"reference_data"}


def test_a_whole_code_finds_that_contract_or_place_and_not_a_longer_one(matched):
    def listed(url, query, field):
        page = signed_in("DCE").get(url, {"q": query}).context_data["table"].page
        return {row.get_cell_value(field) for row in page.object_list}

    for code in ("m2505", "jm2505"):
        matched.contract(code, "")
    assert listed("/contracts/", "M2505", "code") == {"m2505"}
    assert listed("/contracts/", "m250", "code") == {"m2505", "jm2505"}
    matched.place("W10", "c")
    matched.receipts(S1, "c", "W10", 10)
    assert {place.pk for place in listed("/receipts/", "W1", "place")} == {"W1"}
    assert {place.pk for place in listed("/receipts/", "W", "place")} == {"W1", "W2", "W10"}
