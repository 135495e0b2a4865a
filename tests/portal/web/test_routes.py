"""Every route, as each role and as another firm."""

import re
from io import BytesIO

import pytest
from django.core import mail
from django.test import Client
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from delivery.models import Ban
from portal import models
from portal.desk import reminders
from portal.models import AuditEvent, Contract, Document, Setting
from portal.web.spreadsheets import spreadsheet
from rulebook.calendar import BEIJING
from rulebook.text import Text
from tests.support.awkward import AWKWARD, Awkward, awkward_names, misread
from tests.support.farm import Farm
from tests.support.fuzzing import fuzz
from tests.support.pages import lists, signed_in
from tests.support.port import LADING, NOTICE
from tests.support.route_rules import rules
from tests.support.sweeps import documents_that_keep_text_as_text, download, lists_that_sort_search_and_export
from tests.support.walking import ZCE_ROWS, Walk, routes, rule_of
from tests.support.world import B1, DETAILS, OTHER, PASSWORD, S1, S2, built_once, scan
from warehouses.models import PickupPoint

pytestmark = pytest.mark.django_db


class AwkwardFarm(Awkward, Farm):
    pass


@awkward_names()
def a_row_of_every_kind():
    corn = AwkwardFarm().with_corn()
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
    corn.user("boss", "0001", "member_admin")
    corn.act("boss", "approval-policy", transfers=True)
    corn.act("0001", "transfers", owner=S1, product="c", place="W1", lots=1, buyer=B1)
    PickupPoint.objects.create(exchange_id="DCE", place_id="F1", product="i", name="Quay", dynamic=True)
    Ban.objects.create(client_id=OTHER[4:], product="m", begins="2025-01-02", ends="2026-01-02")
    models.CalendarDay.objects.create(day="2031-01-02", kind="holiday")
    models.CompleteYear.objects.create(year=2031)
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


def test_every_route_has_a_rule_and_every_rule_a_route():
    ruled = set(rules())
    named = {rule_of(name, address, ruled) for name, address, *_ in routes()}
    assert {"no rule": sorted(named - ruled), "no route": sorted(ruled - named)} == {
        "no rule": [],
        "no route": [],
    }


@pytest.mark.slow
def test_every_route_lets_in_those_of_its_rule_and_keeps_their_text_as_text(busy):
    walk = Walk(busy)
    faults = walk.all_of(lambda family: family not in ZCE_ROWS)
    assert not faults, "\n".join(faults)
    assert len(walk.shown) > 200


@pytest.mark.slow
def test_text_stays_text_in_documents_archives_and_statements(busy):
    assert documents_that_keep_text_as_text() >= {"delivery_notice", "quality_report", "auction_result"}
    day = Document.objects.earliest("pk").issued_at.astimezone(BEIJING).date()
    assert download(signed_in("DCE"), "/documents/zip/", day=day).startswith(b"PK")
    statement = {"member": "0001", "period": "2025-05-08"}
    pdf, *_ = (
        download(signed_in("DCE"), f"/api/v1/statement/{form}/", **statement)
        for form in ("pdf", "csv", "xlsx")
    )
    text = "".join("".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages)
    assert text.count(AWKWARD.split()[0]) >= 2


@pytest.mark.slow
def test_text_starts_no_line_or_header_of_an_email_or_of_the_calendar(busy):
    models.Todo.objects.filter(party="0001").update(consequence=Text("{message}", message=AWKWARD))
    reminders.send_emails()
    assert any("<zq>" in one.body for one in mail.outbox)
    for one in mail.outbox:
        assert "zq" not in str(one.message().items()) and not re.search(r"[\r\n]Zq:", one.body)
    feed = download(Client(), busy.act("0001", "calendar/open-feed")["url"])
    assert b"<zq>" in feed


def test_a_cell_that_looks_like_excels_own_markup_stays_text():
    texts = ["<r><t>a</t></r></is></c><c><f>1+1</f></c><c><is><r></r>", "<r>&</r>", "=1+1", "{=1+1}"]
    response = spreadsheet("xlsx", "names", [["Name"], *([text] for text in texts)])
    body = response.getvalue()
    assert not misread(response, body)
    assert CalamineWorkbook.from_filelike(BytesIO(body)).get_sheet_by_index(0).to_python()[1:] == [
        [one] for one in texts
    ]


@pytest.mark.slow
def test_schemathesis_finds_no_server_error(busy):
    outcome = fuzz(lambda family: family not in ZCE_ROWS)
    assert outcome.errors == {} and len(outcome.reached) > 0.8 * len(outcome.tried)


@pytest.mark.slow
def test_every_list_sorts_searches_and_exports(busy):
    assert lists_that_sort_search_and_export(signed_in("DCE"), lists()) == 43


@pytest.mark.slow
def test_a_warehouse_cannot_read_a_declaration_of_the_receipts_that_it_keeps(busy):
    for step in ("site-confirm", "site-decline"):
        assert signed_in("WH1").get(f"/declarations/C000001/{step}/").status_code == 403


@pytest.mark.slow
def test_staff_ban_clients_only_from_their_own_products(busy):
    ban = {"client": S1[4:], "begins": "2025-01-02", "ends": "2026-01-02"}
    for product in ("SR", "c"):
        signed_in("DCE").post("/admin/delivery/ban/add/", {**ban, "product": product})
    assert [one.product for one in Ban.objects.filter(client=S1[4:])] == ["c"]


@pytest.mark.slow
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


@pytest.mark.slow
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
    m2507 = "/admin/portal/contract/m2507/change/"
    assert "must be trading days" in staff.post(m2507, {"last_trading_day": "2025-07-13"}).text
    staff.post(m2507, {"last_trading_day": "2025-07-15", "confirmed": 1})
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
