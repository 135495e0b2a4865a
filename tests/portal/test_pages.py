"""Every route, as each role and as another firm."""

import base64
import hashlib
import re
from io import BytesIO

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from portal import models
from portal.models import AuditEvent, Contract, Document, Setting, User
from tests.delivery.farm import Farm
from tests.world import B1, DETAILS, OTHER, PASSWORD, S1, scan

# The row that each family of routes is tried on. All belong to members 0001 and 0002, or to the exchange.
ROWS = {
    "todos": "T000001", "documents": "N000001", "console": "S000001", "steps": "S000001",
    "files": "U000001", "uploads": "U000001",
    "ledger": "E000001", "entries": "E000001", "funds": "F000001", "funds-requests": "F000001",
    "invoicing/invoices": "I000001", "invoices": "I000001", "invoicing/terms": "A000001", "invoice-terms": "A000001",
    "invoicing": "D000001", "billings": "D000001", "deliveries": "D000001", "receipts": "W000001",
    "declarations": "C000001", "intents": "Y000001", "certificates": "Q000001", "accounts": S1,
    "matching/preview": "c2505", "match-previews": "c2505", "matching": "M000001", "match-runs": "M000001",
    "obligations": "O000001", "defaults": "X000001",
    "load-ins": "LI000001", "papers": "PP000001", "trucks": "TK000001", "inspections": "QR000001",
    "holds": "HD000001", "transfers": "TR000001", "load-outs": "LO000001", "appointments": "AP000001",
    "pickups": "PU000001", "samples": "SM000001", "disputes": "DS000001", "fees": "FE000001",
    "storage-bills": "SB000001", "storage-charges": "SC000001", "clearances": "CU000001",
    "efps": "EF000001", "efp-proofs": "PF000001", "handovers": "HO000001", "loads": "LD000001",
    "evidence": "EV000001", "deferrals": "DF000001",
}  # fmt: skip
# Routes with a row that is no firm's own.
SHARED = r"(api/v1/)?(public/|verify/|places/|contracts/|pickup-points/|epidemics/)|obligations/.*/receipts/"


def all_routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        text = prefix + re.sub(r"\(\?P(<\w+>)[^)]*\)", r"\1", str(pattern.pattern)).strip("^$")
        if isinstance(pattern, URLResolver):
            yield from all_routes(pattern.url_patterns, text) if text != "admin/" else ()
        elif pattern.name not in ("api-missing", "sign-out", "language"):
            yield text


def lists():
    return [f"/{route}" for route in all_routes() if "<" not in route]


def private_rows():
    for route in all_routes():
        if "<" in route and not re.match(SHARED, route):
            family = route.removeprefix("api/v1/").split("/<")[0]
            yield "/" + re.sub(r"<\w+>", ROWS[family], route)


def signed_in(username, language="en"):
    client = Client(headers={"Accept-Language": language})
    if username:
        client.force_login(User.objects.get(username=username))
    return client


@pytest.fixture
def busy(db):
    """A row of every kind."""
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
    corn.act("0001", "transfers", **goods, buyer=B1)
    out = corn.deregister("i", "W1:bonded", 100, customs="import")
    corn.act("0001", f"{out}/book", day="2025-05-20", quantity="10", carrier="H")
    corn.pick_up(out, 10, seals=["S1"], moisture="5")
    corn.act("0001", f"{out}/brand-dispute", grounds="Colour", contact="Desk", file=scan())
    corn.at("2025-05-14 09:00").load("16")
    corn.act("FS1", "handovers/HO000001/evidence", kind="photo", file=scan())
    corn.epidemic("E1")
    return corn.at("2025-06-05 16:00")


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
        statuses = {url: client.get(url).status_code for url in (*lists(), *private_rows())}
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


def test_every_list_sorts_searches_and_exports(busy):
    client, tried = signed_in("DCE"), 0
    for url in lists():
        page = client.get(url).text
        if "export=xlsx" in page and "sort=" in page:
            tried += 1
            for column in re.findall(r"sort=([\w-]+)", page):
                assert client.get(url, {"sort": column}).status_code == 200, (url, column)
            assert "Nothing matches" in client.get(url, {"q": "zzz\0"}).text
            sheet = CalamineWorkbook.from_filelike(BytesIO(client.get(url, {"export": "xlsx"}).getvalue()))
            assert len(sheet.get_sheet_by_index(0).to_python()) > 1
    assert tried == 34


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


def test_the_calculator_page_shows_its_working(corn):
    def page(name, **inputs):
        return signed_in(None).post(f"/public/calculators/{name}/", inputs).text

    assert "699,000.00" in page("contract_value", contract="C2505", price="2,330", lots="30")
    assert "rounded down to the tick of 1: 2,327" in page("delivery_price", contract="c2505")
    assert "tick of 1: 2,400" in page(
        "delivery_price",
        contract="c2505",
        quotes="date,contract,settle,volume,turnover\n2025-05-06,c2505,2400,1,24005",
    )
    assert "16,924.00" in page(
        "invoice_charges",
        edition="dce-amended",
        payment="3384800",
        due="2022-01-28",
        delivered="2022/2/7",
        vat_rate="0.13",
    )
    assert "at most all 100 lots: 20" in page(
        "buyer_default_lots",
        edition="dce-amended",
        contract="v2201",
        price=8462,
        premium=0,
        due=4231000,
        paid=3554040,
    )
    assert "5,200.00" in page(
        "storage_fee", product="c", tonnes="500", first_day="2025/4/21", last_day="20250509"
    )
    assert "54,000.00" in page(
        "factory_compensation", price=800, behind_tonnes=100, undelivered_tonnes=50, refunded="on"
    )
    assert 'value="c25"' in page("contract_value", contract="c25", price="1", lots="1")


def test_a_form_asks_once_keeps_what_was_typed_and_takes_effect_once(corn):
    client, form = (
        signed_in("0001"),
        {"contract": "c2505", "account": S1, "place": "W1", "lots": "31", "submission": "s"},
    )
    refused = client.post("/declarations/new/", form).text
    assert "net short 30" in refused and 'value="31"' in refused
    form["lots"] = "10"
    assert "Nothing has been done yet" in client.post("/declarations/new/", form).text
    assert corn.get("DCE", "declarations/") == []
    assert [client.post("/declarations/new/", {**form, "confirmed": "1"}).status_code for _ in range(2)] == [
        302,
        302,
    ]
    assert corn.holdings()[f"{S1} frozen"] == 10


def test_an_expired_sign_in_moves_the_whole_page(db):
    response = Client().get(
        "/deliveries/", headers={"HX-Request": "true", "HX-Current-URL": "http://testserver/deliveries/"}
    )
    assert response["HX-Redirect"] == "/sign-in/?next=%2Fdeliveries%2F" and "HX-Request" in response["Vary"]


def test_a_program_signs_in_with_its_password_and_reads_refusals_in_its_language(corn):
    def post(password):
        headers = {
            "Authorization": "Basic " + base64.b64encode(f"0001:{password}".encode()).decode(),
            "Accept-Language": "zh-hans",
        }
        data = {"account": S1, "contract": "c2505", "place": "W1", "lots": 31}
        return Client(enforce_csrf_checks=True).post(
            "/api/v1/declarations/", data, "application/json", headers=headers
        )

    assert post("wrong").status_code == 401
    (error,) = post(PASSWORD).json()["errors"]
    assert (error["field"], error["article"]) == ("lots", "Delivery 11") and "第11条" in error["message"]


def test_the_api_schema_is_valid_and_every_action_of_a_page_is_in_it(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    paths = Client().get("/api/v1/schema/").json()["paths"]
    in_api = {methods["post"].get("summary") for methods in paths.values() if "post" in methods}
    on_pages = {
        p.default_args["action"].title.template
        for app in get_resolver().url_patterns
        for p in getattr(app, "url_patterns", ())
        if "action" in getattr(p, "default_args", {})
    }
    assert len(on_pages) > 15 and on_pages <= in_api


def test_a_notice_is_in_both_languages_never_changes_and_can_be_verified(matched):
    models.Client.objects.filter(pk=B1[4:]).update(name_en="Renamed <b>")
    pdf = matched.request("0002", "documents/N000002/pdf/").getvalue()
    chinese, english = (page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)
    assert "交割通知单" in chinese and "699,000.00" in english and "Client 00000007" in english
    document = Document.objects.get(pk=2)
    with pytest.raises(DatabaseError), transaction.atomic():
        Document.objects.filter(pk=2).update(facts={})
    page = Client().get(reverse("verify", args=[document.token])).text
    assert (
        hashlib.sha256(pdf).hexdigest() in page
        and B1 not in page
        and document.token in english.replace("\n", "")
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


def test_the_seller_does_not_see_the_buyers_earmark(matched):
    matched.post("0002", "deliveries/D000001/earmark/", amount="123456")
    assert [
        "123,456.00" in signed_in(user).get("/deliveries/D000001/").text for user in ("0001", "0002")
    ] == [False, True]


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("declarations/", "[" * 100_000),
        ("declarations/", "[]"),
        ("declarations/", '{"place": "\\ud800", "\\ud800": 1}'),
        ("declarations/", '{"lots": [1]}'),
        (
            "contracts/c2505/submit-receipts/",
            '{"receipts": [{"account": "000100001535", "place": "\\u0000", "lots": 1}]}',
        ),
        (
            "public/calculations/",
            '{"calculator": "contract_value", "inputs": {"contract": "c2505", "price": "1e-99999999", "lots": 1}}',
        ),
        ("public/calculations/", '{"calculator": "\\ud800"}'),
    ],
    ids=range(7),
)
def test_a_malformed_body_is_refused_in_the_one_error_shape(corn, route, body):
    response = signed_in("0001").post(f"/api/v1/{route}", body, "application/json")
    assert response.status_code == 400 and response.json()["errors"][0]["message"]


def test_paging_follows_its_cursor_and_survives_a_made_up_one(matched):
    client = signed_in("0001")
    for route in ("deliveries", "billings", "public/declarations"):
        first = client.get(f"/api/v1/{route}/?limit=1").json()
        second = client.get(first["next"]).json()
        assert first["results"] != second["results"] and second["next"] is None
    assert client.get("/api/v1/deliveries/?cursor=cD1hYmM=").status_code == 404
    assert "D000001" in client.get("/deliveries/?page=-1&per_page=-1").text
