"""Spreadsheets, a day's zip, and the calendar feed."""

import hashlib
import re
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest
from icalendar import Calendar
from python_calamine import CalamineWorkbook

from portal import models
from portal.core import documents
from portal.models import AuditEvent, CalendarFeed, Document, User
from portal.web.spreadsheets import spreadsheet
from rulebook.text import Text
from tests.support.pages import content, csv_rows, signed_in
from tests.support.world import B1, B3, S1, World, beijing, built_once

pytestmark = pytest.mark.django_db
matched = built_once(lambda: World("2025-05-08 09:00").with_corn().match_corn())
FORMULAS = [
    "=1+1",
    "+1+1",
    "-1+1",
    "@SUM(A1)",
    "\t=1+1",
    "\r=1+1",
    " =1+1",
    "＝1+1",
    "\u200b=1+1",
    '=HYPERLINK("x")',
]


def xlsx_rows(response):
    return CalamineWorkbook.from_filelike(BytesIO(content(response))).get_sheet_by_index(0).to_python()


def test_no_cell_can_run_as_a_formula():
    assert csv_rows(spreadsheet("csv", "x", [FORMULAS])) == [[f"'{text}" for text in FORMULAS]]
    sheet = ZipFile(BytesIO(content(spreadsheet("xlsx", "x", [["a"], FORMULAS])))).read(
        "xl/worksheets/sheet1.xml"
    )
    assert b"<f>" not in sheet and sheet.count(b't="inlineStr"') == 1 + len(FORMULAS)


def test_codes_stay_text_and_figures_stay_numbers():
    noon = datetime(2025, 5, 8, 4, tzinfo=UTC)
    row = [S1, "0001", "25E3", "3-4", "m2505", Decimal("-0.125"), Decimal("1E+3"), 30, date(2025, 5, 8), noon]
    large = Decimal("1234567890123456.78")
    assert csv_rows(spreadsheet("csv", "x", [[*row, large, None, '玉米,"甲"\n乙']])) == [
        [
            *(f"{S1}\t", "0001\t", "25E3\t", "3-4\t", "m2505", "-0.125", "1000", "30"),
            *("2025-05-08", "2025-05-08 12:00", f"{large}\t", "", '玉米,"甲"\n乙'),
        ]
    ]
    assert xlsx_rows(spreadsheet("xlsx", "x", [[*row, large]])) == [
        [*row[:5], -0.125, 1000, 30, date(2025, 5, 8), noon.replace(hour=12, tzinfo=None), str(large)]
    ]


def test_a_list_exports_what_was_searched_with_code_and_name_apart(matched):
    models.Client.objects.filter(pk=B1[4:]).update(name="=cmd|' /C calc'!A0")
    asked = {"q": B1, "export": "csv"}
    heading, *rows = csv_rows(signed_in("0002", "zh-hans").get("/receipts/", asked | {"q": "x"}))
    assert "持有人" in heading and rows == []
    assert csv_rows(signed_in("0002", "zh-hans").get("/clients/", asked))[1][:2] == [
        f"{B1}\t",
        "'=cmd|' /C calc'!A0",
    ]
    heading, *rows = xlsx_rows(signed_in("0001").get("/receipts/", {"export": "xlsx", "sort": "lots"}))
    assert heading[3:8] == ["Place", "Place name", "Customs status", "Owner", "Owner name"]
    assert [(row[2], *row[6:8]) for row in rows] == [
        (20, "000100001536", "Client 00001536"),
        (30, S1, "Client 00001535"),
    ]


def test_pages_of_tables_export_what_they_show(matched):
    member, staff = signed_in("0002"), signed_in("DCE")
    assert [date(2025, 5, 12), "D000001", "c2505", B1, 699000 - 139800] in [
        row[:5] for row in xlsx_rows(member.get("/cash/", {"export": "xlsx"}))
    ]
    assert [f"{B3}\t", "000100001536\t", "W2", "20", "D000002"] in csv_rows(
        staff.get("/matching/M000001/", {"export": "csv"})
    )
    todos = csv_rows(member.get("/", {"export": "csv"}))
    assert len(todos) == 1 + len(matched.get("0002", "todos/?state=open"))
    for url in (
        "/trial-balance/",
        "/console/",
        "/public/dates/",
        "/public/editions/",
        "/statements/?member=0002",
    ):
        (link,) = re.findall(r'href="([^"]*export=csv)"', staff.get(url).text)
        assert len(csv_rows(staff.get(url.split("?")[0] + link.replace("&amp;", "&")))) > 3, url
    assert member.get("/matching/M000001/", {"export": "csv"}).status_code == 403


@pytest.mark.slow
def test_a_days_documents_download_as_one_zip(matched):
    member = signed_in("0002")
    assert 'value="2025-05-08"' in member.get("/documents/zip/").text
    archive = ZipFile(BytesIO(content(member.get("/documents/zip/", {"day": "2025年5月8日"}))))
    assert {name: hashlib.sha256(archive.read(name)).hexdigest() for name in archive.namelist()} == {
        f"delivery_notice-{row.number}.pdf": row.sha256 for row in Document.objects.filter(party="0002")
    }
    assert len(archive.namelist()) == 2
    everyones = ZipFile(BytesIO(content(matched.request("DCE", "documents/zip/?day=2025-05-08"))))
    assert sorted(name[:5] for name in everyones.namelist()) == ["0001/", "0001/", "0002/", "0002/"]
    assert "No document was issued" in signed_in("0003").get("/documents/zip/", {"day": "20250508"}).text
    assert matched.request("0002", "documents/zip/?day=2025-02-30").json()["errors"][0]["field"] == "day"


def test_a_zip_is_never_short_of_documents_that_are_still_being_printed(matched):
    for _ in range(21):
        documents.file_all(documents.sheet("DCE", "X", "note", Text("Notice"), ["0003"], []))
    assert "21 of that day's 21" in matched.request("0003", "documents/zip/?day=2025-05-09").text


def events(url):
    response = signed_in(None).get(url)
    return response.status_code == 200 and Calendar.from_ical(response.content).walk("VEVENT")


def test_a_feed_has_the_firms_open_deadlines_in_the_language_it_was_made_in(matched):
    page = signed_in("0002", "zh-hans").post("/calendar/open-feed/").text
    (url,) = re.findall(r"<code>(.*?)</code>", page)
    deadlines = {row["number"]: row for row in matched.get("0002", "todos/?state=open") if row["due_at"]}
    assert {str(event["uid"]).split("@")[0] for event in events(url)} == set(deadlines)
    (pay,) = [event for event in events(url) if event["url"].endswith("D000001/earmark/")]
    assert pay.start == beijing("2025-05-12 15:00") and "559,200.00" in pay["description"]
    assert re.search("[\u4e00-\u9fff]", pay["summary"]) and pay["summary"].startswith("[演练]")
    assert pay.walk("VALARM")[0]["trigger"].dt == timedelta(hours=-1)
    secret = url.split("/")[-1].removesuffix(".ics")
    assert secret not in str([*CalendarFeed.objects.values(), *AuditEvent.objects.values()])


def test_a_feed_ends_with_a_new_address_when_turned_off_and_with_its_user(matched):
    first, second = (matched.post("0002", "calendar/open-feed/")["url"] for _ in range(2))
    assert events(first) is False and events(second)
    User.objects.filter(username="0002").update(is_active=False)
    assert events(second) is False
    User.objects.filter(username="0002").update(is_active=True)
    matched.post("0002", "calendar/close-feed/")
    assert events(second) is False and "no calendar feed" in matched.refusal("0002", "calendar/close-feed/")
