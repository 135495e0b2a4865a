"""From an empty database to a first close, by the checklist's own links."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from delivery.models import Delivery
from portal.core import clock
from portal.models import CompleteYear, Rehearsal, User
from tests.support.pages import signed_in
from tests.support.world import B1, PASSWORD, S1, beijing, move_clock

pytestmark = pytest.mark.django_db
PLACE = {"code": "W1", "exchange": "DCE", "kind": "storage", "name": "示例库", "operator": "WH1"}
PRODUCTS = {"TOTAL_FORMS": 1, "INITIAL_FORMS": 0, "0-product": "c", "0-premium": "0"}


def left(staff):
    return {item["name"]: item["url"] for item in staff.get("/api/v1/checklist/").json() if not item["done"]}


@pytest.mark.slow
def test_the_checklist_leads_from_an_empty_database_to_a_first_close():
    assert "createsuperuser" in signed_in(None).get("/sign-in/").text
    clock.start_rehearsal(beijing("2025-05-08 09:00"), carry_positions=False)
    User.objects.create_superuser("first", PASSWORD, "DCE")
    staff = signed_in("first")
    assert "createsuperuser" not in signed_in(None).get("/sign-in/").text
    assert "1 of 12 done" in staff.get("/").text

    def follow(name):
        """The item is the next one, and its link opens a form. Give what the link has filled in."""
        (first, url), *_ = left(staff).items()
        page = staff.get(url)
        assert (first, page.status_code) == (name, 200)
        return url, page.wsgi_request.GET.dict()

    def add(name, /, **fields):
        url, filled = follow(name)
        assert staff.post(url, filled | fields).status_code == 302

    def add_user(name, username, **fields):
        add(name, username=username, password1=PASSWORD, password2=PASSWORD, **fields)

    def send(kind, content, **fields):
        file = SimpleUploadedFile("sent.csv", content.encode())
        checked = staff.post("/files/new/", {"kind": kind, "file": file, **fields})
        assert checked.status_code == 302, checked.context["form"].problems or checked.context["form"].errors
        assert staff.post(f"{checked.url}load/").status_code == 302

    def load(name, content, **fields):
        send(follow(name)[1]["kind"], content, **fields)

    positions = f"code,contract,side,lots,opened\n{S1},c2505,卖,30,2025/3/4\n{B1},c2505,买,30,2025/3/4"
    quote = "date,contract,settle,volume,turnover\n{},c2505,2330,10,233000"
    add_user("colleague", "second")
    add("members", code="0001", name="示例甲")
    staff.post("/admin/portal/party/add/", {"kind": "member", "code": "0002", "name": "示例乙"})
    add_user("users", "desk", party="0001")
    load("clients", f"code,name,kind\n{S1},示例卖方,domestic\n{B1},示例买方,domestic")
    add("operators", code="WH1", name="示例仓储")
    add("places", **PLACE, **{f"designations-{name}": value for name, value in PRODUCTS.items()})
    load("receipts", f"owner,product,place,lots\n{S1},c,W1,30")
    load("deposits", "member,amount,bank_reference\n0002,1000000,B1")
    (approval,) = staff.get("/").context["page"]
    signed_in("second").post(approval.url)
    load("positions", positions, day="2025-05-07")
    load("quotes", quote.format("2025-05-07"))

    declaration = {"account": S1, "contract": "c2505", "place": "W1", "lots": 30, "confirmed": 1}
    signed_in("desk").post("/declarations/new/", declaration)
    staff.post(staff.get("/").context["page"][0].url)
    move_clock("2025-05-08 16:00")
    assert list(left(staff)) == ["close"] and "have not been loaded" in staff.get(left(staff)["close"]).text
    send("positions", positions, day="2025-05-08")
    send("quotes", quote.format("2025-05-08"))
    move_clock("2025-05-08 22:00")
    assert (left(staff), Delivery.objects.get().payment) == ({}, 699_000)
    assert "12 of 12 done" in staff.get("/start/").text and "of 12 done" not in staff.get("/").text
    assert signed_in("desk").get("/start/").status_code == 403

    # The other exchange has its own way to go, and a year with unknown holidays reopens that item.
    User.objects.create_superuser("zce", PASSWORD, "ZCE")
    assert {"colleague", "places", "positions", "close"} < set(left(signed_in("zce")))
    Rehearsal.objects.update(now=beijing("2031-01-02 09:00"))
    assert list(left(staff)) == ["holidays"]
    CompleteYear.objects.create(year=2031)
    assert left(staff) == {}
