"""What each kind of file does, through the API and the pages."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from threading import Thread

import psycopg
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from portal import db
from portal.core import clock
from portal.files import KINDS
from portal.models import AuditEvent, CalendarDay, Client, Party, Quote, Rehearsal, Upload, User
from portal.uploads import import_queue, imports, progress
from tests.support.farm import HANDOVER, Farm
from tests.support.pages import signed_in
from tests.support.samples import renumbered, sample, table
from tests.support.waiting import wait_until
from tests.support.world import B1, B2, B3, S1, S2, beijing, built_once
from warehouses.models import Truck

pytestmark = pytest.mark.django_db
desk = built_once(lambda: Farm().with_corn())


def load(world, user, kind, **more):
    return world.post(user, "uploads/", kind=kind, file=sample(kind), load=True, **more)


def bad_rows(world, user, kind, text):
    errors = world.request(user, "uploads/", {"kind": kind, "file": table(text), "load": True}).json()[
        "errors"
    ]
    return {(error["row"], error["column"]): error["message"] for error in errors}


def test_declarations_are_previewed_then_loaded_once_and_the_same_rows_are_noticed(desk):
    text = f"code,contract,place,lots\n{S1},C2505,w1,10\n{S2},c2505,W2,5\n"
    first, second = (desk.post("0001", "uploads/", kind="declarations", file=table(text)) for _ in range(2))
    assert (first["state"], desk.get("DCE", "declarations/")) == ("ready", [])
    for _ in range(2):
        loaded = desk.post("0001", f"uploads/{first['number']}/load/")
    assert (desk.holdings()[f"{S1} frozen"], len(desk.todos("DCE", "review"))) == (10, 2)
    assert {line["number"] for line in loaded["preview"]["lines"]} == {
        row["number"] for row in desk.get("0001", "declarations/")
    }
    assert f"as {first['number']}" in desk.refusal("0001", f"uploads/{second['number']}/load/")
    rows = [
        {"account": code, "contract": "c2505", "place": place, "lots": lots}
        for code, place, lots in ((S2, "W2", 5), (S1, "w1", 10))
    ]
    assert (
        desk.post("0001", "uploads/", kind="declarations", rows=rows)["preview"]["repeats"] == first["number"]
    )
    assert "Load the same rows again" in signed_in("0001").get(f"/files/{second['number']}/").text
    desk.post("0001", f"uploads/{second['number']}/load/", again=True)
    assert (desk.holdings()[f"{S1} frozen"], desk.audit()) == (20, [])


def test_every_bad_declaration_is_named_and_the_good_ones_do_not_load(desk):
    rows = [
        f"{S1},c2505,W1,20",
        f"{S1},c2505,W1,11",
        f"{B1},c2505,W1,1",
        f"{S2},c2505,W9,1",
        f"{S2},c2505,W2,0.5",
    ]
    problems = bad_rows(desk, "0001", "declarations", "\n".join(["account,contract,place,lots", *rows]))
    assert list(problems) == [(3, "lots"), (4, "account"), (5, "place"), (6, "lots")]
    assert "has declared 20" in problems[3, "lots"] and "(Delivery 11)" in problems[3, "lots"]
    assert (desk.get("DCE", "declarations/"), desk.get("0001", "uploads/")) == ([], [])


def test_the_time_of_loading_counts_for_the_deadline_not_the_time_of_the_preview(desk):
    upload = desk.post("0001", "uploads/", kind="declarations", file=sample("declarations"))
    desk.at("2025-05-08 11:30")
    assert desk.refusal("0001", f"uploads/{upload['number']}/load/").count("Too late") == 3


def test_one_time_counts_for_all_the_rows_of_a_file(desk):
    Rehearsal.objects.all().delete()
    with clock.held():
        assert clock.now() == clock.now()
        held = clock.now()
    assert clock.now() > held


def test_intents_from_a_file_decide_the_match(desk):
    desk.declare(S1, "c2505", "W1", 30)
    desk.declare(S2, "c2505", "W2", 20)
    assert (
        "has been published"
        in bad_rows(desk, "0002", "intents", f"code,contract,first\n{B3},c2505,W2")[2, "first"]
    )
    load(desk.at("2025-05-08 14:00"), "0002", "intents")
    intents = {row["account"]: row["lots"] for row in desk.get("0002", "intents/")}
    assert intents == {B1: 30, B2: None, B3: 10}
    assert (B1, S1, "W1", 30) in desk.at("2025-05-08 15:00").pairs()


def test_deposits_wait_for_a_second_person_and_a_reference_counts_once(desk):
    before = desk.funds("0001")
    number = load(desk, "DCE", "deposits")["preview"]["lines"][0]["number"]
    assert desk.funds("0001") == before
    assert "a colleague must approve" in desk.refusal("DCE", f"funds-requests/{number}/approve/")
    desk.post("DCE2", f"funds-requests/{number}/approve/")
    assert desk.funds("0001") == before + Decimal("1200000.50")
    problems = bad_rows(desk, "DCE2", "deposits", "member,amount,ref\n1,5,250508001\n1,5,X\n1,5,X\n9,5,Y")
    assert list(problems) == [(2, "bank_reference"), (4, "bank_reference"), (5, "member")]
    assert f"already entered, as {number}" in problems[2, "bank_reference"]


def test_clients_are_added_and_brought_up_to_date(desk):
    load(desk, "DCE", "clients")
    assert desk.get("0001", "accounts/000100001601/")["name"] == "示例粮油（大连）有限公司"
    text = "code,name,kind\n000100001602,新名称,overseas\n000200001603,张示例,个人\n"
    lines = desk.post("DCE", "uploads/", kind="clients", file=table(text), load=True)["preview"]["lines"]
    assert [line["effect"] for line in lines] == ["changed", "same"]
    client = Client.objects.get(pk="00001602")
    assert (client.name, client.name_en, client.no_invoices, client.accounts.count()) == (
        "新名称",
        "Example Trading",
        True,
        2,
    )
    assert "name = 新名称" in str(AuditEvent.objects.filter(subject="client 00001602").latest("pk").text)
    assert list(bad_rows(desk, "DCE", "clients", text + "000900000001,甲,境内\n000300001603,乙,个人")) == [
        (4, "code"),
        (5, "name"),
    ]


def test_holidays_move_a_contracts_dates(desk):
    def last_day():
        return date.fromisoformat(desk.get(None, "public/timetables/v3802/")["last_trading_day"])

    # The tenth weekday of February 2038 is Friday the 12th. The file closes the 5th and the 15th.
    assert last_day() == date(2038, 2, 12)
    load(desk, "DCE", "holidays")
    assert last_day() == date(2038, 2, 16)
    assert load(desk, "DCE", "holidays")["preview"]["unchanged"] and CalendarDay.objects.count() == 3


def test_receipts_are_registered_within_the_places_room(desk):
    desk.limit("W1", "c", capacity_lots=1229)
    assert "room for 1,199" in desk.refusal("DCE", "uploads/", kind="receipts", file=sample("receipts"))
    desk.limit("W1", "c", capacity_lots=1230)
    load(desk, "DCE", "receipts")
    assert (desk.holdings(), desk.audit()) == ({S1: 1330, S2: 40}, [])


def test_a_warehouse_weighs_trucks_in_and_out_at_its_own_places_only(desk):
    load_in = desk.forecast()
    slips = renumbered("weights_in", load_in)
    desk.user("WH2", Party.objects.create(code="WH2", kind="warehouse", name="WH2").pk, "warehouse")
    assert "among your firm's" in bad_rows(desk, "WH2", "weights_in", slips)[2, "load_in"]
    desk.post("WH1", "uploads/", kind="weights_in", file=table(slips), load=True)
    assert Decimal(desk.row(load_in)["weighed"]) == 90
    pickup = desk.admit(desk.deregister("c", "W1", 10))
    slips = renumbered("weights_out", pickup)
    too_much = f"{slips}{pickup.split('/')[1]},T4,10.5,"
    assert "Only 10 " in bad_rows(desk, "WH1", "weights_out", too_much)[5, "weighed"]
    desk.post("WH1", "uploads/", kind="weights_out", file=table(slips), load=True)
    assert (Decimal(desk.row(pickup)["quantity"]), Truck.objects.count()) == (90, 6)


@pytest.mark.slow
def test_a_site_weighs_trucks_that_have_arrived_and_records_those_that_have_not(desk):
    desk.offer_hogs().deposit("0002", 1_000_000)
    desk.at("2025-05-14 09:00")
    (handover,) = desk.get("FS1", "handovers/")
    route = HANDOVER.replace("HO000001", handover["number"])
    desk.act("FS1", f"{route}/arrive", vehicle="豫A２３４５６")
    desk.post(
        "FS1", "uploads/", kind="site_weights", file=table(renumbered("site_weights", route)), load=True
    )
    assert sorted((row["vehicle"], row["state"]) for row in desk.get("FS1", "loads/")) == [
        ("豫A12345", "done"),
        ("豫A23456", "done"),
    ]
    assert Decimal(desk.row(route)["weighed"]) == Decimal("31.75")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("user", "kinds", "listing"),
    [
        ("0001", "declarations intents", "/declarations/"),
        ("WH1", "weights_in weights_out site_weights", "/load-ins/"),
        ("FS1", "site_weights", "/handovers/"),
        ("DCE", "receipts positions quotes clients holidays deposits", "/receipts/"),
    ],
)
def test_a_firm_is_offered_its_own_kinds_and_refused_the_others(desk, user, kinds, listing):
    client, kinds = signed_in(user), kinds.split()
    assert {row["kind"] for row in desk.get(user, "upload-kinds/")} == set(kinds)
    assert f"/files/new/?kind={kinds[0]}" in client.get(listing).text
    page = client.get("/files/new/", {"kind": kinds[0]}).text
    assert {kind for kind in KINDS if f'<option value="{kind}"' in page} == set(kinds)
    assert f"/files/templates/{kinds[0]}/" in page
    for kind in KINDS:
        for address in (f"/files/templates/{kind}/", f"/api/v1/upload-kinds/{kind}/template/"):
            assert client.get(address).status_code == (200 if kind in kinds else 404)
        if kind not in kinds:
            assert "may not" in desk.refusal(user, "uploads/", kind=kind, file=sample(kind))


def test_a_page_previews_and_loads_and_only_the_firm_sees_its_upload(desk):
    client = signed_in("0001")
    refused = client.post(
        "/files/new/", {"kind": "declarations", "file": table(f"code,contract,place,lots\n{S1},c2505,W1,31")}
    )
    assert "net short 30" in refused.text
    address = client.post("/files/new/", {"kind": "declarations", "file": sample("declarations")})["Location"]
    assert "3 rows are ready" in client.get(address).text
    assert [signed_in(user).get(address).status_code for user in ("0002", "DCE", "LAB")] == [404, 404, 403]
    assert "3 rows, loaded at" in client.post(f"{address}load/", follow=True).text
    assert len(desk.get("0001", "declarations/")) == 3


def slips(world, count=101):
    number = world.forecast().split("/")[1]
    return [{"load_in": number, "vehicle": f"T{n}", "weighed": "0.5"} for n in range(count)]


@pytest.mark.slow
def test_a_long_file_is_checked_and_loaded_by_the_queue_with_a_notice_each_time(desk):
    upload = desk.post("WH1", "uploads/", kind="weights_in", rows=slips(desk))
    route, page = f"uploads/{upload['number']}/", f"/files/{upload['number']}/"
    assert (upload["state"], upload["progress"]) == ("checking", None)
    assert "passed its checks" in desk.refusal("WH1", f"{route}load/")
    progress.write(Upload.objects.latest("pk"), 40)
    assert (
        desk.get("WH1", route)["progress"] == 40 and 'max="100" value="40"' in signed_in("WH1").get(page).text
    )
    import_queue.run_due()
    assert "not loaded yet" in str(desk.todos("WH1", "upload")[0].title)
    assert [desk.post("WH1", f"{route}load/")["state"] for _ in range(2)] == ["loading"] * 2
    assert not Truck.objects.exists()
    import_queue.run_due()
    assert (desk.get("WH1", route)["state"], Truck.objects.count()) == ("loaded", 101)
    assert [str(todo.title) for todo in desk.todos("WH1", "upload")] == [
        f"Loaded 101 rows from {upload['number']}"
    ]
    assert "every 1s" not in signed_in("WH1").get(page).text


def queued_holidays(world):
    """A short file, sent as if it were long."""
    rows = [{"day": "2038-02-15", "kind": "holiday"}]
    number = world.post("DCE", "uploads/", kind="holidays", rows=rows)["number"]
    Upload.objects.numbered(number).update(is_long=True)
    world.post("DCE", f"uploads/{number}/load/")
    return Upload.objects.numbered(number)


def test_a_short_correction_waits_behind_the_long_file_that_it_corrects(desk):
    queued_holidays(desk)
    rows = [{"day": "2038-02-15", "kind": "working"}]
    assert desk.post("DCE", "uploads/", kind="holidays", rows=rows, load=True)["state"] == "loading"
    import_queue.run_due()
    assert CalendarDay.objects.get().kind == "working"


@pytest.mark.parametrize(
    ("mishap", "state"),
    [
        (lambda upload: upload.update(attempts=import_queue.MAX_ATTEMPTS - 1), "loaded"),
        (lambda upload: upload.update(attempts=import_queue.MAX_ATTEMPTS), "failed"),
        (lambda upload: upload.update(sha256="0" * 64), "failed"),
        (lambda upload: User.objects.filter(username="DCE").update(is_active=False), "refused"),
    ],
    ids=["worker killed", "worker killed every time", "file lost", "user dismissed"],
)
def test_a_queued_file_loads_whole_or_its_firm_is_told(desk, mishap, state):
    mishap(upload := queued_holidays(desk))
    import_queue.run_due()
    assert (upload.get().state, CalendarDay.objects.exists()) == (state, state == "loaded")
    assert ("was not loaded" in str(desk.todos("DCE", "upload")[0].title)) == (state != "loaded")


def test_a_long_file_with_bad_rows_keeps_them_for_its_page(desk):
    padded = f"code,name,kind\n{S1},甲,VIP\n" + (" " * 2**16 + "\n") * (imports.IMMEDIATE_BYTES // 2**16)
    number = desk.post("DCE", "uploads/", kind="clients", file=table(padded), load=True)["number"]
    import_queue.run_due()
    upload = desk.get("DCE", f"uploads/{number}/")
    assert (upload["state"], upload["problems"][0]["row"], upload["problems"][0]["column"]) == (
        "refused",
        2,
        "kind",
    )
    assert "“VIP” is not known" in signed_in("DCE").get(f"/files/{number}/").text


@pytest.mark.slow
def test_a_long_file_gives_way_to_a_step_that_waits_for_its_lock(desk):
    desk.post("WH1", "uploads/", kind="weights_in", rows=slips(desk), load=True)
    with psycopg.connect(**connection.get_connection_params(), autocommit=True) as step:

        def wait_as_a_step_does():
            with suppress(psycopg.errors.QueryCanceled):
                step.execute("SELECT pg_advisory_xact_lock(hashtextextended('DCE', 0))")

        (waiting := Thread(target=wait_as_a_step_does)).start()
        try:
            wait_until(lambda: db.is_awaited("DCE"))
            import_queue.run_due()
        finally:
            step.cancel()
            waiting.join()
    assert (Upload.objects.latest("pk").state, Truck.objects.count()) == ("loading", 0)
    import_queue.run_due()
    assert Truck.objects.count() == 101


@pytest.mark.parametrize(
    ("name", "exchange", "contract", "day", "settle"),
    [
        ("dce_daily_quotes_20140106.htm", "DCE", "a1403", "2014-01-06", 4425),
        ("czce_daily_quotes_20140106.htm", "ZCE", "SR1405", "2014-01-06", 4673),
        ("czce_datahistory2010_oct_nov.txt", "ZCE", "TA1011", "2010-10-08", 8202),
        ("czce_FutureDataDaily_20260911.txt", "ZCE", "AP2610", "2026-09-11", 7589),
    ],
)
def test_the_exchanges_own_files_load_unchanged(desk, shared_data, name, exchange, contract, day, settle):
    desk.user("ZCE", "ZCE", "exchange")
    before, file = Quote.objects.count(), SimpleUploadedFile(name, (shared_data / "raw" / name).read_bytes())
    upload = desk.post(exchange, "uploads/", kind="quotes", file=file, load=True)
    assert Quote.objects.count() - before == upload["preview"]["rows"]
    assert Quote.objects.get(contract=contract, day=day).settle == settle


def test_form_fields_take_the_spellings_of_files(desk):
    goods = {
        "owner": "100001535",
        "product": "玉米",
        "place": "ｗ１",
        "lots": "５.00",
        "storage_paid_through": "2025年5月7日",
    }
    desk.post("DCE", "receipts/", **goods)
    desk.post("0001", "declarations/", account=f'="{S1}"', contract="C2505.DCE", place="ｗ1", lots="1")
    assert (desk.holdings()[S1], desk.holdings()[f"{S1} frozen"]) == (34, 1)
    money = {"member": "1", "kind": "deposit", "amount": "1,200", "bank_reference": "Ａ１"}
    entered = desk.post("DCE", "funds-requests/", **money)
    assert (entered["member"], entered["bank_reference"]) == ("0001", "A1")
    for typed, meant in (
        ("2025/5/8 9:05", "09:05"),
        ("２０２５年5月8日9点10分", "09:10"),
        ("2025-05-08T01:15:00Z", "09:15"),
    ):
        desk.post("DCE", "clock/advance/", to=typed)
        assert clock.now() == beijing(f"2025-05-08 {meant}")
    for typed in ("05/08/2025 10:00", "2025-05-08 25:00", "10:00"):
        assert "Enter a time like" in desk.refusal("DCE", "clock/advance/", to=typed)
    signed_in("DCE").post("/admin/portal/calendarday/add/", {"day": "2038年2月15日", "kind": "holiday"})
    assert CalendarDay.objects.get().day == date(2038, 2, 15)
