"""What holds for every route: errors, repeats, paging, limits and the schema."""

import re
import time

import pytest
from django.db import connection
from django.test import Client
from rest_framework.test import APIClient

from portal.api import limits
from portal.models import AuditEvent, RequestCount, Submission, User
from tests.support.calling import DECLARATION, Program, said, secret_of
from tests.support.depot import Depot
from tests.support.pages import signed_in
from tests.support.world import S1, built_once

pytestmark = pytest.mark.django_db
KEY = {"Idempotency-Key": "k"}


def a_load_out():
    world = Depot().with_corn()
    world.user("boss", "0001", "member_admin")
    world.receipts(S1, "c", "W1", 10)
    world.out = world.deregister("c", "W1", 10)
    return world


yard = built_once(a_load_out)


def test_every_error_has_the_one_shape(yard, settings):
    program, route = Program(secret_of("0001"), raise_request_exception=False), "/api/v1/declarations/"
    browser = Client(enforce_csrf_checks=True)
    browser.cookies = signed_in("0001").cookies
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20
    answers = [
        (400, program.client.post(route, "{", "application/json")),
        (400, program.client.post(route, b"\xff", "application/json")),
        (400, program.client.generic("POST", route, "--", "multipart/form-data")),
        (400, program.get("todos/", Host="elsewhere.example")),
        (400, program.get("todos/?" + "a=1&" * 20_001)),
        (400, program.get("todos/?state=nonsense")),
        (401, Program().get("todos/")),
        (401, Program().get("todos/", Authorization="Basic !")),
        (403, program.get("steps/")),
        (403, browser.post(route, DECLARATION, "application/json")),
        (404, program.get("deliveries/D000009/")),
        (404, program.get("nothing/")),
        (404, program.post("declarations", DECLARATION)),
        (404, Program().client.get("/api/")),
        (405, program.client.delete(route)),
        (405, program.post("schema/")),
        (406, program.get("todos/", Accept="text/html")),
        (413, program.post("declarations/", {"place": "W" * 2**20})),
        (415, program.client.post(route, "<a/>", "text/xml")),
    ]
    assert [said(response)[0] for _, response in answers] == [status for status, _ in answers]
    assert "Bearer" in answers[6][1]["WWW-Authenticate"] and "CSRF" in said(answers[9][1])[1]
    assert "ends with a slash" in said(answers[12][1])[1]

    with connection.cursor() as cursor:
        cursor.execute("UPDATE portal_todo SET title = '{}'")
    assert said(program.get("todos/")) == (
        500,
        "The portal failed. Send the request again with the same Idempotency-Key.",
    )


def test_the_reference_lists_answer_and_far_fetched_queries_are_no_server_error(yard):
    assert "c2505" in [row["contract"] for row in yard.get(None, "public/timetables/?month=2025-05")]
    assert [one["product"] for one in yard.get(None, "public/warehouses/W2/")["designations"]] == ["c"]
    assert [firm["code"] for firm in yard.get("0001", "firms/")] == ["LAB", "0001"]
    for route in (
        *(f"public/timetables/?month={month}" for month in ("0001-01", "1999-12", "2099-12", "9999-12")),
        *(f"statement/?member=0001&period={period}" for period in ("0001-01", "9999-12-31")),
        "trial-balance/?day=9999-12-31",
        "public/standards/c/?day=0001-01-01&stage=%00",
        "ledger/?entry=%00&entry__subject=%00",
        "positions/?book__contract=%00",
        "overviews/D" + "9" * 30 + "/",
        "overviews/%00/",
        "receipts/W000001/history/?cursor=bz0tMQ==",
    ):
        assert yard.request("DCE", route).status_code in (200, 400, 404), route


def test_a_file_is_served_to_a_caller_that_accepts_only_files(yard):
    response = Program(secret_of("0001")).get("statement/xlsx/", Accept="application/octet-stream")
    assert response.getvalue().startswith(b"PK")


def test_a_preview_does_nothing(yard):
    program = Program(secret_of("0001"))
    preview = program.post("declarations/?preview=true", DECLARATION, **KEY)
    assert (preview.status_code, preview.json()["lots"]) == (200, 10)
    assert program.post("declarations/?preview=yes", DECLARATION).status_code == 400
    assert said(program.post(f"{yard.out}/code/?preview=true")) == (400, "This action has no preview.")
    assert yard.get("0001", "declarations/") == [] and not Submission.objects.exists()


def test_repeats_neither_void_a_pick_up_code_nor_use_up_its_tries_nor_store_it(yard):
    code = yard.request("0001", f"{yard.out}/code/", {}, **KEY).json()["code"]
    assert said(yard.request("0001", f"{yard.out}/code/", {}, **KEY))[0] == 409
    for _ in range(2):
        wrong = yard.request("WH1", "pickups/", yard.at_gate(yard.out, "1"), **{"Idempotency-Key": "wrong"})
        assert said(wrong) == (400, "The code is wrong. Tries left: 4.")
    unchecked = yard.at_gate(yard.out, code) | {"checked": False}
    assert yard.request("WH1", "pickups/", unchecked, **KEY).status_code == 400
    first, second = (yard.request("WH1", "pickups/", yard.at_gate(yard.out, code), **KEY) for _ in range(2))
    assert (first.status_code, first.json()) == (201, second.json())
    assert "other values" in said(yard.request("WH1", "pickups/", unchecked, **KEY))[1]
    assert code not in str(list(Submission.objects.values()))


def test_a_repeated_move_of_the_clock_gets_its_first_answer(yard):
    def move(to, **headers):
        return yard.request("DCE", "clock/advance/", {"to": to}, **headers).json()

    first = move("2025-05-08 09:10", **KEY)
    move("2025-05-08 09:20")
    assert move("2025-05-08 09:10", **KEY) == first
    assert AuditEvent.objects.filter(action="clock_moved").count() == 2


def test_a_case_reads_in_the_api_as_on_its_page(yard):
    yard.pick_up(yard.out, 60, confirm=False)
    pickup = yard.get("0001", "pickups/")[0]["number"]
    overview, page = (
        yard.get("0001", "overviews/LO000001/"),
        signed_in("0001").get("/load-outs/LO000001/").text,
    )
    assert len(overview["done"]) > 2 and overview["next"] and overview["facts"]
    assert all(one["text"] in page for one in overview["done"])
    assert [one["title"] for one in overview["sections"]] == ["Pick-ups", "Receipts"]
    assert overview["sections"][0]["rows"][0]["number"] == pickup
    assert yard.request("0002", "overviews/LO000001/").status_code == 404
    counts = [len(yard.get("0001", f"trucks/?pickup={one}")) for one in (pickup, "PU000099", "x")]
    assert counts == [1, 0, 0]


@pytest.mark.slow
def test_the_schema_gives_each_route_its_errors_its_key_and_its_paging(yard):
    schema = Client().get("/api/v1/schema/").json()
    assert schema["components"]["securitySchemes"]["apiKey"]["scheme"] == "bearer"
    assert "`declare`" in schema["paths"]["/api/v1/declarations/"]["post"]["description"]
    unpaged = set()
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            assert {"400", "401", "403", "404", "429", "default"} <= operation["responses"].keys()
            answer = operation["responses"].get("200", {}).get("content", {}).get("application/json", {})
            if method == "get" and answer.get("schema", {}).get("type") == "array":
                unpaged.add(path.removeprefix("/api/v1/"))
            if method == "post" and "/public/" not in path:
                assert "Idempotency-Key" in [one["name"] for one in operation["parameters"]], path
    # These are as long as the rulebook, the list of exchanges, a month, or five rows of each list.
    assert unpaged == {
        "alerts/",
        "calendar/",
        "cash-due/",
        "checklist/",
        "search/",
        "upload-kinds/",
        "public/calculations/",
        "public/editions/",
        "public/standards/{product}/",
        "public/timetables/",
    }


def test_the_reference_page_loads_only_the_portals_own_files(yard):
    page = Client().get("/public/api/").text
    files = re.findall(r'<(?:script|link)[^>]* (?:src|href)="([^"]+)"', page)
    assert len(files) == page.count("<script") + page.count("<link") and "<style" not in page
    assert all(url.startswith("/static/") and Client().head(url).status_code == 200 for url in files)
    assert 'href="/public/api/"' in signed_in("boss").get("/keys/").text.partition("<main")[2]


def test_each_key_and_each_address_has_its_own_limit(yard, settings, within_one_minute):
    settings.API_RATES = {"reads": 2, "writes": 1, "public": 1}
    poller, other = Program(secret_of("0001")), Program(secret_of("0001"))
    assert [poller.get("me/").status_code for _ in range(2)] == [200, 200]
    refused = poller.get("me/")
    assert said(refused)[0] == 429 and abs(int(refused["Retry-After"]) - (60 - time.time() % 60)) < 2
    assert (other.get("me/").status_code, poller.post("declarations/", DECLARATION).status_code) == (200, 201)

    def public(address, **headers):
        return Program(REMOTE_ADDR=address).get("public/calculations/", **headers).status_code

    assert [public(one) for one in ("192.0.2.1", "192.0.2.2", "2001:db8::1", "2001:db8::2")] == [200] * 3 + [
        429
    ]
    assert public("192.0.2.1", **{"X-Forwarded-For": "192.0.2.3"}) == 429

    limits.forget_past_minutes()
    assert poller.get("me/").status_code == 429
    with connection.cursor() as cursor:
        cursor.execute("UPDATE portal_requestcount SET minute = minute - 2")
    assert poller.get("me/").status_code == 200
    limits.forget_past_minutes()
    assert RequestCount.objects.count() == 1


@pytest.mark.slow
def test_a_body_as_large_as_the_api_advertises_is_read(yard):
    largest = max(kind["max_bytes"] for kind in yard.get("DCE", "upload-kinds/"))
    staff = APIClient()
    staff.force_authenticate(User.objects.get(username="DCE"))
    rows = b'{"kind": "holidays", "rows": [{"date": "2031-01-01", "kind": "holiday"}]}'

    def status(size):
        return staff.post("/api/v1/uploads/", rows.ljust(size), content_type="application/json").status_code

    assert (status(largest), status(largest + 1)) == (201, 413)
