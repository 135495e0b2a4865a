"""What a preview says before a file loads, and that a preview which has gone stale does not load."""

from datetime import date

import pytest

from delivery.models import Intent
from portal.files import KINDS
from portal.models import Account, CalendarDay, Client, Position, Quote, Rehearsal, Setting, Upload
from portal.uploads import import_queue
from tests.support.farm import Farm
from tests.support.pages import signed_in
from tests.support.samples import renumbered, sample, table
from tests.support.world import B1, B2, B3, CORN, S1, S2, built_once
from warehouses.models import Truck

pytestmark = pytest.mark.django_db
desk = built_once(lambda: Farm().with_corn())
POSITIONS = "code,contract,side,lots,opened\n"
QUOTES = "date,contract,settle,volume,turnover\n"


def send(world, user, kind, text, **more):
    return world.post(user, "uploads/", kind=kind, file=table(text), **more)


def page(user, upload):
    return signed_in(user).get(f"/files/{upload['number']}/").text


def queries(upload):
    return [(one["row"], one["message"]) for one in upload["warnings"]]


def book(lots):
    return f"{POSITIONS}{S1},c2505,short,{lots},2025-03-04\n{B1},c2505,long,{lots},2025-03-04\n"


def quotes(*rows):
    """Each row is a day of May 2025, a contract and its price, with nothing traded."""
    return QUOTES + "".join(f"2025-05-{day:02},{contract},{settle},0,0\n" for day, contract, settle in rows)


def published(world):
    world.declare(S1, "c2505", "W1", 30)
    world.declare(S2, "c2505", "W2", 20)
    return world.at("2025-05-08 14:00")


def test_every_empty_cell_of_every_kind_says_what_it_will_mean(desk):
    pickup = desk.admit(desk.deregister("c", "W1", 10)).split("/")[1]
    files = [
        ("DCE", "clients", f"code,name,kind\n{S1},甲,domestic"),
        ("DCE", "deposits", "member,amount,ref\n1,5,X"),
        ("DCE", "receipts", f"owner,product,place,lots\n{S1},c,W1,5"),
        ("0001", "declarations", f"account,contract,place,lots\n{S1},c2505,W1,5"),
        ("WH1", "weights_out", f"pickup,vehicle,weighed\n{pickup},T1,5"),
    ]
    previews = {kind: send(desk, user, kind, text) for user, kind, text in files}
    desk.declare(S2, "c2505", "W2", 20)
    desk.at("2025-05-08 14:00")
    previews["intents"] = send(desk, "0002", "intents", f"account,contract,first\n{B2},c2505,W2")
    meanings = {kind: upload["preview"]["lines"][0]["empty"] for kind, upload in previews.items()}
    assert meanings == {
        "clients": {"name_en": "Client 00001535", "no_invoices": "No"},
        "deposits": {"kind": "Deposit"},
        "receipts": {
            "bonded": "Duty-paid",
            "quality_premium": "0",
            "brand_premium": "0",
            "produced_on": "Not given",
            "storage_paid_through": "The day this file is loaded",
        },
        "declarations": {"bonded": "Duty-paid"},
        "weights_out": {"moisture": "No deduction for moisture"},
        "intents": {
            "second": "Not given",
            "lots": "All: 40 lots",
            "first_bonded": "Duty-paid",
            "second_bonded": "Not given",
        },
    }
    assert set(meanings) == {name for name, kind in KINDS.items() if any(c.optional for c in kind.columns)}
    assert "All: 40 lots" in page("0002", previews["intents"])


def test_a_days_quotes_with_a_row_of_another_day_are_queried_and_a_history_is_not(desk):
    upload = send(desk, "DCE", "quotes", quotes((9, "m2505", 3000), (6, "m2507", 3000), (9, "m2509", 3000)))
    assert queries(upload) == [(3, "This row is dated 2025-05-06, but most of the file is of 2025-05-09.")]
    history = quotes((9, "m2505", 3000), (6, "m2505", 3000), (9, "m2509", 3000))
    assert queries(send(desk, "DCE", "quotes", history)) == []


def test_positions_that_differ_by_side_or_were_loaded_for_another_day_are_queried(desk):
    cut_off = send(desk, "DCE", "positions", f"{POSITIONS}{B1},c2505,long,7,2025-03-04", day="2025-05-08")
    assert "c2505 has 7 long lots and 0 short" in cut_off["warnings"][0]["message"]
    first = send(desk, "DCE", "positions", book(5), day="2025-05-08", load=True)
    assert first["warnings"] == []
    assert queries(send(desk, "DCE", "positions", book(5), day="2025-05-09")) == [
        (None, f"The same file was loaded as the positions of 2025-05-08, in {first['number']}.")
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("user", "kind", "first", "extended"),
    [
        (
            "0001",
            "declarations",
            f"account,contract,place,lots\n{S1},c2505,W1,5",
            f"lots,account,contract,place,bonded\n6,{S1},c2505,W1,\n5.00,{S1},C2505,w1,no\n5,{S1},c2505,W1,",
        ),
        (
            "DCE",
            "receipts",
            f"owner,product,place,lots\n{S1},c,W1,5",
            f"owner,product,place,lots,quality_premium\n{S1},c,W1,5,-20\n{S1},玉米,w1,5,0",
        ),
        (
            "WH1",
            "weights_in",
            "load_in,vehicle,weighed\nLOAD_IN,辽B1,31.5",
            "load_in,vehicle,净重(kg)\nLOAD_IN,辽B2,31500\nLOAD_IN,辽b1,31500",
        ),
    ],
    ids=["declarations", "receipts", "weights"],
)
def test_a_row_that_an_earlier_file_loaded_is_pointed_out_however_it_is_spelled(
    desk, user, kind, first, extended
):
    number = desk.forecast().split("/")[1]
    earlier = send(desk, user, kind, first.replace("LOAD_IN", number), load=True)
    upload = send(desk, user, kind, extended.replace("LOAD_IN", number))
    repeat = [
        (3, f"The same row was loaded at 2025-05-08 09:00, in {earlier['number']}. It counts again here.")
    ]
    if kind == "weights_in":
        early = "is weighed in on 2025-05-08, but the goods were expected from 2025-05-12 to 2025-06-07."
        twice = "辽b1 was already weighed in on 2025-05-08, with 31.5 t. This counts as a second load."
        repeat += [(2, f"辽B2 {early}"), (3, twice), (3, f"辽b1 {early}")]
    assert queries(upload) == repeat
    assert queries(desk.post(user, f"uploads/{upload['number']}/load/")) == repeat


@pytest.mark.parametrize(
    ("rows", "queried"),
    [
        # Corn settled at 2,330 on the 8th. In its delivery month it may move 6%: 2,191 to 2,469.
        ([(9, "c2505", 2469)], []),
        ([(9, "c2505", 2470)], [2]),
        ([(9, "c2505", 2190)], [2]),
        # Monday the 12th is two trading days on: 2,330 × 1.06² is 2,617.99.
        ([(12, "c2505", 2617)], []),
        ([(12, "c2505", 2618)], [2]),
        # With no day before it, a price is held against the day after.
        ([(6, "c2505", 23250)], [2]),
        # Before the delivery month the limit is 4%.
        ([(8, "a2509", 4000), (9, "a2509", 4160), (12, "a2509", 4327)], [4]),
        # The day after a mistyped price is not at fault.
        ([(12, "a2505", 4012), (9, "a2505", 40100), (8, "a2505", 4010)], [3]),
        ([(8, "a2505", 4010)], []),
    ],
)
def test_a_price_beyond_the_limit_from_the_day_before_is_queried(desk, rows, queried):
    upload = send(desk, "DCE", "quotes", quotes(*rows))
    assert [(one["row"], one["column"]) for one in upload["warnings"]] == [(n, "settle") for n in queried]


def test_the_limit_that_an_exchange_has_set_decides_which_prices_are_queried(desk):
    desk.user("ZCE", "ZCE", "exchange")
    Setting.objects.create(
        exchange_id="ZCE", name="delivery_month_price_limit", value="0.10", since="2025-01-01"
    )
    upload = send(desk, "ZCE", "quotes", quotes((7, "SR505", 6000), (8, "SR505", 6600), (9, "SR505", 7261)))
    assert [row for row, _ in queries(upload)] == [4]


def test_a_program_still_loads_an_unlikely_price_and_staff_are_told(desk):
    row = {"date": "2025-05-09", "contract": "c2505", "settle": "23300", "volume": 0, "turnover": "0"}
    upload = desk.post("DCE", "uploads/", kind="quotes", rows=[row], load=True)
    query = (
        "c2505 settles at 23,300 on 2025-05-09, but at 2,330 on 2025-05-08. "
        "A day's move was expected to be within 6%."
    )
    assert (upload["state"], queries(upload)) == ("loaded", [(1, query)])
    assert query in str(desk.todos("DCE", "price")[0].title)
    assert "23,300 on 2025-05-09, but at 2,330" in page("DCE", upload)


def test_only_a_rehearsal_loads_a_quote_ahead(desk):
    ahead = table(f"{QUOTES}2099-05-07,c2509,2330,0,0")
    assert send(desk, "DCE", "quotes", quotes((30, "c2509", 2330)))["state"] == "ready"
    Rehearsal.objects.all().delete()
    assert "has not closed on 2099-05-07" in desk.refusal("DCE", "uploads/", kind="quotes", file=ahead)


def refused_as_stale(world, user, upload):
    """Gives the fresh preview."""
    route = f"uploads/{upload['number']}/"
    shown = page(user, upload)
    assert "This preview is out of date" in shown and f"{upload['number']}/load/" not in shown
    assert "This preview is out of date" in world.refusal(user, f"{route}load/")
    fresh = world.post(user, f"{route}check/")
    assert fresh["state"] == "ready" and "out of date" not in page(user, fresh)
    return fresh


def test_stale_positions_do_not_overwrite_a_later_file(desk):
    upload = send(desk, "DCE", "positions", book(5), day="2025-05-08")
    send(desk, "DCE", "positions", book(6), day="2025-05-08", load=True)
    fresh = refused_as_stale(desk, "DCE", upload)
    held = Position.objects.filter(book__day="2025-05-08").values_list("lots", flat=True)
    assert (list(held.all()), fresh["preview"]["lines"][0]["effect"]) == ([6, 6], "changed")
    desk.post("DCE", f"uploads/{fresh['number']}/load/")
    assert list(held.all()) == [5, 5]


def test_a_close_makes_a_preview_of_its_positions_stale(desk):
    desk.positions("2025-05-08", "c2505", *CORN)
    upload = send(desk, "DCE", "positions", book(5), day="2025-05-08")
    published(desk).at("2025-05-08 15:00")
    assert "out of date" in page("DCE", upload)
    assert "used by a close" in desk.refusal("DCE", f"uploads/{upload['number']}/load/")


def test_a_stale_quote_does_not_overwrite_a_correction_but_other_quotes_do_not_make_it_stale(desk):
    upload = send(desk, "DCE", "quotes", quotes((8, "c2505", 2331)))
    desk.quotes("c2505", 2332, "2025-05-08")
    fresh = refused_as_stale(desk, "DCE", upload)
    assert Quote.objects.get(day="2025-05-08").settle == 2332
    desk.quotes("m2505", 3000, "2025-05-08")
    assert desk.post("DCE", f"uploads/{fresh['number']}/load/")["state"] == "loaded"


def test_a_preview_that_another_file_has_merely_forestalled_still_loads(desk):
    first, second = (send(desk, "DCE", "quotes", quotes((9, "c2505", 2331))) for _ in range(2))
    desk.post("DCE", f"uploads/{first['number']}/load/")
    assert desk.post("DCE", f"uploads/{second['number']}/load/")["preview"]["unchanged"]


def test_stale_clients_and_holidays_do_not_undo_a_change_in_the_admin(desk):
    admin = signed_in("DCE")
    upload = send(desk, "DCE", "clients", f"code,name,kind\n{S1},旧名,domestic")
    admin.post("/admin/portal/client/00001535/change/", {"kind": "domestic", "name": "新名"})
    refused_as_stale(desk, "DCE", upload)
    assert Client.objects.get(pk="00001535").name == "新名"
    day = CalendarDay.objects.create(day=date(2031, 3, 3), kind="holiday")
    upload = send(desk, "DCE", "holidays", "day,kind\n2031-03-03,holiday\n2031-03-04,holiday")
    admin.post(f"/admin/portal/calendarday/{day.pk}/delete/", {"post": "yes"})
    refused_as_stale(desk, "DCE", upload)
    assert not CalendarDay.objects.exists()


@pytest.mark.slow
def test_stale_intents_do_not_overwrite_the_one_filed_since_or_cover_more_lots_than_were_shown(desk):
    text = f"account,contract,first\n{B2},c2505,W1\n{B3},c2505,W1"
    upload = send(published(desk), "0002", "intents", text)
    desk.post("0002", "intents/", account=B3, contract="c2505", first="W2")
    fresh = refused_as_stale(desk, "0002", upload)
    assert [(one.account_id, one.first_place_id) for one in Intent.objects.all()] == [(B3, "W2")]
    assert [line["effect"] for line in fresh["preview"]["lines"]] == ["new", "changed"]
    desk.positions("2025-05-07", "c2505", *CORN, (B2, 5, "2025-04-01"), (S1, -5, "2025-04-01"))
    assert refused_as_stale(desk, "0002", fresh)["preview"]["lines"][0]["empty"]["lots"] == "All: 45 lots"


@pytest.mark.slow
def test_rows_that_add_up_go_stale_when_the_same_business_is_entered_by_hand(desk):
    upload = send(desk, "0001", "declarations", f"account,contract,place,lots\n{S1},c2505,w1,10")
    desk.declare(S1, "c2505", "W1", 12)
    refused_as_stale(desk, "0001", upload)
    upload = send(desk, "DCE", "receipts", f"owner,product,place,lots\n{S2},c,W2,10")
    desk.receipts(S2, "c", "W2", 12)
    refused_as_stale(desk, "DCE", upload)
    load_in = desk.forecast()
    upload = send(desk, "WH1", "weights_in", renumbered("weights_in", load_in))
    desk.act("WH1", f"{load_in}/weigh", vehicle="another truck", weighed="1")
    assert "out of date" not in page("WH1", upload)
    desk.act("WH1", f"{load_in}/weigh", vehicle="辽B12345", weighed="31.25")
    refused_as_stale(desk, "WH1", upload)
    assert Truck.objects.count() == 2


def test_yesterdays_preview_does_not_declare_for_today(desk):
    upload = desk.post("0001", "uploads/", kind="declarations", file=sample("declarations"))
    refused_as_stale(desk.at("2025-05-09 09:00"), "0001", upload)


def test_the_worker_refuses_a_long_file_that_went_stale_while_it_waited(desk):
    upload = send(desk, "DCE", "clients", f"code,name,kind\n{S1},旧名,domestic\n000100009999,乙,domestic")
    Upload.objects.numbered(upload["number"]).update(is_long=True)
    desk.post("DCE", f"uploads/{upload['number']}/load/")
    Client.objects.filter(pk="00001535").update(name="新名")
    import_queue.run_due()
    refused = desk.get("DCE", f"uploads/{upload['number']}/")
    assert (refused["state"], [one["row"] for one in refused["problems"]]) == ("refused", [None, 2])
    assert "out of date" in str(desk.todos("DCE", "upload")[0].title)
    assert not Account.objects.filter(pk="000100009999").exists()
    assert "Check the file again" in page("DCE", upload)
    fresh = signed_in("DCE").post(f"/files/{upload['number']}/check/", follow=True)
    assert "2 rows are ready" in fresh.text


def test_a_previewed_correction_still_comes_after_the_long_file_that_it_corrects(desk):
    long = send(desk, "DCE", "quotes", quotes((9, "c2505", 2331)))
    Upload.objects.numbered(long["number"]).update(is_long=True)
    desk.post("DCE", f"uploads/{long['number']}/load/")
    correction = send(desk, "DCE", "quotes", quotes((9, "c2505", 2332)))
    desk.post("DCE", f"uploads/{correction['number']}/load/")
    import_queue.run_due()
    assert Quote.objects.get(day="2025-05-09").settle == 2332


@pytest.mark.parametrize(("day", "loads"), [(9, True), (8, False)])
def test_a_preview_of_the_first_release_opens_and_loads_unless_it_would_overwrite(desk, day, loads):
    upload = send(desk, "DCE", "quotes", quotes((day, "c2505", 2331)))
    line = {"contract": "c2505", "day": f"2025-05-0{day}", "settle": "2331", "volume": 0, "effect": "new"}
    old = {"rows": 1, "repeats": None, "lines": [line], "more": 0, "unchanged": False, "skipped": []}
    Upload.objects.numbered(upload["number"]).update(preview=old)
    route = f"uploads/{upload['number']}/"
    assert "2,331" in page("DCE", upload) and desk.get("DCE", route)["warnings"] == []
    assert desk.request("DCE", f"{route}load/", {}).status_code == (200 if loads else 400)
