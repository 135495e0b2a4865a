"""Every route, as each role and as another firm."""

import csv
import re
from io import BytesIO, StringIO

import pytest
from django.test import Client
from python_calamine import CalamineWorkbook

from portal import models
from portal.models import AuditEvent, Contract, Setting
from tests.delivery.farm import Farm
from tests.delivery.port import LADING, NOTICE
from tests.fuzzing import fuzz
from tests.portal.test_pages import all_routes, lists, signed_in
from tests.world import B1, DETAILS, OTHER, PASSWORD, S1, S2, built_once, scan

pytestmark = [pytest.mark.django_db, pytest.mark.xdist_group("routes")]
# The row that each family of routes is tried on. All belong to members 0001 and 0002, or to the exchange.
ROWS = {
    "todos": "T000001", "documents": "N000001", "console": "S000001", "steps": "S000001",
    "files": "U000001", "uploads": "U000001",
    "ledger": "E000001", "entries": "E000001", "funds": "F000001", "funds-requests": "F000001",
    "invoicing/invoices": "I000001", "invoices": "I000001", "invoicing/terms": "A000001", "invoice-terms": "A000001",
    "invoicing": "D000001", "billings": "D000001", "deliveries": "D000001", "receipts": "W000001",
    "declarations": "C000001", "intents": "Y000001", "certificates": "Q000001", "accounts": S1,
    "matching/preview": "c2505", "match-previews": "c2505", "matching": "M000001", "match-runs": "M000001",
    "obligations": "O000001", "defaults": "X000001", "overviews": "D000001", "keys": "K000001",
    "users": "US000001",
    "load-ins": "LI000001", "papers": "PP000001", "trucks": "TK000001", "inspections": "QR000001",
    "holds": "HD000001", "transfers": "TR000001", "load-outs": "LO000001", "appointments": "AP000001",
    "pickups": "PU000001", "samples": "SM000001", "disputes": "DS000001", "fees": "FE000001",
    "storage-bills": "SB000001", "storage-charges": "SC000001", "clearances": "CU000001",
    "efps": "EF000001", "efp-proofs": "PF000001", "handovers": "HO000001", "loads": "LD000001",
    "evidence": "EV000001", "deferrals": "DF000001",
    "lading-intents": "LA000001", "ladings": "BL000001", "lading-papers": "LP000001", "remedies": "RM000001",
    "bidders": "BD000001", "bids": "BI000001", "allotments": "AL000001",
}  # fmt: skip
AUCTION = [f"/auctions/AU000001/{action}" for action in ("", "enter/", "end/")]
# Routes with a row that is no firm's own.
SHARED = (
    r"(api/v1/)?(public/|verify/|calendar/feed/|places/|contracts/|pickup-points/|epidemics/|auctions/)"
    r"|obligations/.*/receipts/|files/templates/|api/v1/upload-kinds/"
)


# Those that exist only at ZCE, which has a walk of its own.
ZCE_ROWS = {
    "responses": "RS000001", "opt-outs": "OO000001", "notice-answers": "NA000001", "efp-intentions": "EI000001",
    "board-intentions": "BN000001", "shipments": "SH000001", "shipment-batches": "BT000001",
    "shipment-claims": "CL000001", "premium-invoices": "PI000001",
}  # fmt: skip


def private_rows(wanted=ROWS):
    for route in all_routes():
        if "<" in route and not re.match(SHARED, route):
            family = route.removeprefix("api/v1/").split("/<")[0]
            number = (ROWS | ZCE_ROWS)[family]
            if family in wanted:
                yield "/" + re.sub(r"<\w+>", number, route)


def a_row_of_every_kind():
    corn = Farm().with_corn()
    corn.account(OTHER)
    corn.positions("2025-05-07", "v2505", (S1, -5, "2025-03-03"), (B1, 5, "2025-03-03"))
    corn.quotes("v2505", 5000)
    corn.positions("2025-05-07", "m2507", (B1, 5, "2025-03-03"))
    corn.match_corn().post("0002", "billings/D000001/details/", **DETAILS)
    corn.invoice("D000001", 1000, confirm=False, file=scan())
    corn.post("0001", "billings/D000001/terms/", due_day="2025-05-30", daily_rate="0", note="Later")
    corn.post(
        "0001", "certificates/", account=S1, product="pg", serial="L-1", valid_until="2026-01-01", file=scan()
    )
    corn.ore(bonded=True)
    corn.deposit("0002", 1_000_000)
    corn.offer_hogs()
    corn.offer_eggs()
    corn.setting("i", "import_fees", "1")
    corn.setting("i", "import_duty_rate", "0")
    corn.positions("2025-05-08", "i2505", (S1, -100, "2025-03-03"), (B1, 100, "2025-03-03"))
    corn.quotes("i2505", 760)
    corn.quotes("m2507", 2900, "2025-05-08")
    sides = {"side": "seller", "account": S1, "counterparty": B1, "opens": True}
    corn.act("0001", "efps", **sides, contract="m2507", lots=1, goods="other", price="2900", file=scan())
    corn.act("0002", "efps/EF000001/confirm")
    corn.at("2025-05-09 16:00").act("DCE", "efps/EF000001/approve")
    corn.act("0001", "efps/EF000001/prove", kind="payment", file=scan())
    corn.act("WH1", "load-ins/LI000001/fees", kind="load_in", amount="1")
    corn.receipts(S1, "c", "W1", 20)
    goods = {"owner": S1, "product": "c", "place": "W1", "lots": 1}
    corn.act("0001", "holds", **goods, kind="margin")
    out = corn.deregister("i", "W1:bonded", 100, customs="import")
    corn.act("0001", f"{out}/book", day="2025-05-20", quantity="10", carrier="H")
    corn.pick_up(out, 10, seals=["S1"], moisture="5")
    corn.act("0001", f"{out}/brand-dispute", grounds="Colour", contact="Desk", file=scan())
    corn.receipts(S1, "i", "W1", 100, bonded=True)
    goods |= {"product": "i", "place": "W1:bonded", "lots": 100}
    corn.act("0001", "transfers/bonded", **goods, buyer=B1, price="671.5", serial="25000009", file=scan())
    corn.at("2025-05-14 09:00").load("16")
    corn.act("FS1", "handovers/HO000001/evidence", kind="photo", file=scan())
    corn.epidemic("E1")
    corn.post("DCE", "keys/", name="Trading system", scopes=["load_files"])
    under_the_earlier_editions(corn)
    corn.at("2025-06-05 16:00").act("WH1", "storage-bills/SB000001/invoice", serial="25000010", file=scan())
    return corn


def under_the_earlier_editions(world):
    """A bill of lading that is being checked, and an auction that has been settled."""
    world.with_ports()
    world.account(S2)
    world.contract("l2505", "dce-2013", last_trading_day="2025-05-14")
    world.positions("2025-05-14", "l2505", (S1, -1000, "2025-03-03"), (B1, 1000, "2025-03-03"))
    world.quotes("l2505", 8000)
    world.receipts(S1, "l", "W1", 1000)
    world.contract("i2506", "dce-prior")
    world.positions("2025-05-14", "i2506", (S1, -100, "2025-03-03"), (B1, 100, "2025-03-03"))
    world.quotes("i2506", 760, "2025-05-20")
    ore = {"contract": "i2506", "place": "P1", "lots": 100, "contact": "Desk"}
    world.at("2025-05-19 09:00").act("0001", "contracts/l2505/submit-receipts")
    world.act("0002", "lading-intents", account=B1, **ore)
    world.at("2025-05-20 09:00").act("0001", "lading-intents/answer", account=S1, **ore)
    (remedy,) = world.get("0001", "remedies/")
    world.act("0001", f"remedies/{remedy['number']}/choose", go_on=True)
    world.at("2025-05-21 09:00").act("0001", f"{LADING}/notice", **NOTICE | {"arrival_day": "2025-05-26"})
    world.act("0001", f"{LADING}/call", unloading_at="2025-05-26 08:00")
    world.act("0001", f"{LADING}/add-paper", kind="analysis", file=scan())
    world.deposit("0001", 5_000_000)
    world.at("2025-05-28 09:00").act("0001", "auctions/AU000001/enter", account=S2, lots=1)
    world.act("0001", "bidders/BD000001/order", price="6000", lots=1)


busy = built_once(a_row_of_every_kind)


def test_every_page_opens_or_is_refused_cleanly(busy):
    for username, language in (
        ("0001", "en"),
        ("0002", "zh-hans"),
        ("DCE", "en"),
        ("DCE", "zh-hans"),
        ("WH1", "en"),
        ("LAB", "zh-hans"),
        ("FS1", "en"),
    ):
        client = signed_in(username, language)
        statuses = {url: client.get(url).status_code for url in (*lists(), *private_rows(), *AUCTION)}
        assert {
            url: status for url, status in statuses.items() if status not in (200, 400, 403, 404, 405)
        } == {}
        assert (statuses["/console/"] == 200) == (username == "DCE")
        assert (statuses["/deliveries/D000001/"] == 200) == (username in ("0001", "0002", "DCE"))
        assert (statuses["/load-ins/LI000001/"] == 200) == (username in ("0001", "WH1", "DCE"))
        assert (statuses["/handovers/HO000001/"] == 200) == (username not in ("WH1", "LAB"))


def test_no_firm_reaches_anothers_rows(busy):
    outsider, anonymous, staff = signed_in("0003"), signed_in(None), signed_in("DCE")
    for url in private_rows():
        for method in ("get", "post"):
            assert getattr(outsider, method)(url).status_code in (403, 404, 405), url
            assert getattr(anonymous, method)(url).status_code in (302, 401), url
    # The rows do exist: a refusal above is no accident of a wrong number.
    owners = (staff, signed_in("0001"), signed_in("0002"))
    assert [
        url for url in private_rows() if all(client.get(url).status_code == 404 for client in owners)
    ] == []
    for client in (outsider, anonymous):
        for url in lists():
            assert not re.search(
                r"000[12]0000[0-9]{4}|Client 0000(15|000)|D00000",
                client.get(url).getvalue().decode("latin-1"),
            ), url


def test_schemathesis_finds_no_server_error(busy):
    outcome = fuzz(lambda family: family not in ZCE_ROWS)
    assert outcome.errors == {} and len(outcome.reached) > 0.8 * len(outcome.tried)


def lists_that_sort_search_and_export(client, urls):
    tried = 0
    for url in urls:
        page = client.get(url).text
        if "export=xlsx" in page and "sort=" in page:
            tried += 1
            for column in re.findall(r"sort=([\w-]+)", page):
                assert client.get(url, {"sort": column}).status_code == 200, (url, column)
            assert "Nothing matches" in client.get(url, {"q": "zzz\0"}).text
            book = CalamineWorkbook.from_filelike(BytesIO(client.get(url, {"export": "xlsx"}).getvalue()))
            sheet, text = (
                book.get_sheet_by_index(0).to_python(),
                client.get(url, {"export": "csv"}).getvalue(),
            )
            rows = list(csv.reader(StringIO(text.decode("utf-8-sig"))))
            assert len(sheet) == len(rows) > 1 and sheet[0] == rows[0], url
            assert not re.search(rb"</\w+>|&#?\w+;|object at", text), url
    return tried


def test_every_list_sorts_searches_and_exports(busy):
    assert lists_that_sort_search_and_export(signed_in("DCE"), lists()) == 42


def test_the_public_sees_dates_offers_and_pairings_without_signing_in(busy):
    client = signed_in(None)
    assert "2025-05-19" in client.get("/public/dates/c2505/").text
    assert "<path d=" in client.get("/public/warehouses/W1/").text
    assert "102 to 112" in client.get("/public/standards/", {"product": "c"}).text
    assert "provisional" in client.get("/public/dates/", {"month": "2035-05"}).text
    assert "not listed" in client.get("/public/dates/", {"contract": "c2502"}).text
    assert client.get("/public/dates/zz2505/").status_code == 404
    assert (
        "W2" in client.get("/public/declarations/").text and "2,330" in client.get("/public/pairings/").text
    )


def test_the_admin_is_for_exchange_staff_audits_changes_and_only_reads_money(busy):
    staff = signed_in("DCE")
    assert signed_in("0001").get("/admin/").status_code == 302 and "Rehearsal" in staff.get("/admin/").text
    for url in set(re.findall(r'href="(/admin/\w+/\w+/(?:add/)?)"', staff.get("/admin/").text)):
        assert staff.get(url).status_code == 200, url
    for table in ("invoicing/entry", "warehouses/receipt", "delivery/delivery", "delivery/matchrun"):
        assert (
            staff.get(f"/admin/{table}/1/change/").status_code,
            staff.post(f"/admin/{table}/1/change/").status_code,
        ) == (200, 403)

    setting = {"exchange": "DCE", "name": "margin_rate", "since": "2025-01-01"}
    assert "Write it like 0.13" in staff.post("/admin/portal/setting/add/", {**setting, "value": "20"}).text
    one_product = {**setting, "name": "market_close", "value": "14:00", "product": "c"}
    assert "whole exchange" in staff.post("/admin/portal/setting/add/", one_product).text
    staff.post("/admin/portal/setting/add/", {**setting, "value": "0.25"})
    assert Setting.objects.get(name="margin_rate").value == "0.25" and "0.25" in str(
        AuditEvent.objects.latest("pk").text
    )
    assert (
        "must be trading days"
        in staff.post("/admin/portal/contract/add/", {"code": "M2507", "last_trading_day": "2025-07-13"}).text
    )
    staff.post("/admin/portal/contract/add/", {"code": "M2507", "last_trading_day": "2025-07-15"})
    assert (
        Contract.objects.get(pk="m2507").edition,
        busy.get(None, "public/timetables/m2507/")["last_delivery_day"],
    ) == ("dce-amended", "2025-07-18")
    staff.post("/admin/portal/account/add/", {"member": "0003", "client": S1[4:]})
    assert models.Account.objects.filter(pk="0003" + S1[4:]).exists()
    user = {"username": "new", "party": "0001", "password1": PASSWORD, "password2": PASSWORD}
    assert "does not belong" in staff.post("/admin/portal/user/add/", {**user, "role": "exchange"}).text
    staff.post("/admin/portal/user/add/", {**user, "role": "member"})
    assert Client().login(username="new", password=PASSWORD)
