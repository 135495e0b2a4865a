"""Deadlines follow the calendar, the hours and a contract's dates. Corn is matched on Thursday 2025-05-08."""

import pytest

from delivery.models import Delivery
from invoicing.models import Billing
from portal.models import AuditEvent, CalendarDay, Contract, Setting, Step, Todo
from tests.support.pages import signed_in
from tests.support.world import B1, DETAILS, S1, beijing

pytestmark = pytest.mark.django_db
CALENDAR, C2505 = "/admin/portal/calendarday/add/", "/admin/portal/contract/c2505/change/"
SETTINGS = "/admin/portal/setting/add/"


def send(address, **fields):
    return signed_in("DCE").post(address, fields, follow=False)


def confirm(address, **fields):
    answer = send(address, confirmed=1, **fields)
    assert answer.status_code == 302, answer.context["errors"]


def refusal(address, **fields):
    answer = send(address, confirmed=1, **fields)
    assert answer.status_code == 200
    return str(answer.context["errors"])


def due(subject="D000001"):
    todos = Todo.objects.filter(subject=subject, state="open", due_at__isnull=False)
    return {one.kind: f"{one.due_at.astimezone(beijing('2025-01-01').tzinfo):%m-%d %H:%M}" for one in todos}


def test_a_closure_is_previewed_and_then_moves_each_deadline_by_a_trading_day(matched):
    before = {"invoice_details": "05-09 15:00", "pay": "05-12 15:00", "pass_invoice": "05-19 21:00"}
    preview = send(CALENDAR, day="2025-05-09", kind="market_closed").text
    assert "D000001" in preview and "2025-05-13" in preview
    assert (due(), CalendarDay.objects.count(), matched.todos("0002", "deadlines_moved")) == (before, 0, [])

    confirm(CALENDAR, day="2025-05-09", kind="market_closed")
    assert due() == {"invoice_details": "05-12 15:00", "pay": "05-13 15:00", "pass_invoice": "05-20 21:00"}
    assert str(Delivery.objects.get(pk=1).handover_day) == "2025-05-13"
    for member in ("0001", "0002"):
        (notice,) = matched.todos(member, "deadlines_moved")
        assert "The market is closed on 2025-05-09" in str(notice.title)
    timeline = [str(one.text) for one in AuditEvent.objects.filter(subject="D000001")]
    assert any("Handover day: moved from 2025-05-12 to 2025-05-13" in text for text in timeline)

    matched.at("2025-05-12 10:00").post("0002", "billings/D000001/details/", **DETAILS)
    matched.at("2025-05-13 10:00").deposit("0002", 2_000_000)
    matched.at("2025-05-20 16:00").post(
        "0001", "billings/D000001/invoices/", serial="25000001", amount=699_000
    )
    matched.at("2025-05-21 16:00")
    assert (Billing.objects.get(pk="D000001").late_fee, matched.moved("damages"), matched.audit()) == (
        0,
        0,
        [],
    )


def test_a_closure_that_is_called_off_brings_the_deadlines_back(matched):
    before = due()
    confirm(CALENDAR, day="2025-05-12", kind="holiday")
    assert due() == before | {"pay": "05-13 15:00", "pass_invoice": "05-20 21:00"}
    delete = f"/admin/portal/calendarday/{CalendarDay.objects.get().pk}/delete/"
    assert "will move" in send(delete, post="yes").text and CalendarDay.objects.exists()
    confirm(delete, post="yes")
    assert due() == before


def test_a_warehouse_gets_a_new_notice_when_the_day_on_which_receipts_change_hands_moves(matched):
    def told():
        return sorted(str(one.title) for one in matched.todos("WH1", "matched_here"))

    def on(day):
        return [
            f"20 lots of c2505 at W2 were matched, and change hands on {day}",
            f"30 lots of c2505 at W1 were matched, and change hands on {day}",
        ]

    read, _ = matched.todos("WH1", "matched_here")
    matched.post("WH1", f"todos/{read.number}/dismiss/")
    confirm(CALENDAR, day="2025-05-20", kind="holiday")
    assert len(told()) == 1

    confirm(CALENDAR, day="2025-05-12", kind="holiday")
    assert told() == on("2025-05-13")
    confirm(f"/admin/portal/calendarday/{CalendarDay.objects.get(day='2025-05-12').pk}/delete/", post="yes")
    assert told() == on("2025-05-12")


def test_a_file_of_holidays_shows_and_makes_the_same_moves(matched):
    upload = matched.post("DCE", "uploads/", kind="holidays", rows=[{"day": "2025-05-12", "kind": "holiday"}])
    assert "D000001: Handover day: moved from 2025-05-12 to 2025-05-13." in str(upload["warnings"])
    assert due()["pay"] == "05-12 15:00"
    matched.post("DCE", f"uploads/{upload['number']}/load/")
    assert due()["pay"] == "05-13 15:00"
    past = [{"day": "2025-05-08", "kind": "holiday"}]
    assert "has gone by" in matched.refusal("DCE", "uploads/", kind="holidays", rows=past)


def test_closing_today_ends_todays_declarations_and_frees_their_receipts(corn):
    corn.declare(S1, "c2505", "W1", 30)
    confirm(CALENDAR, day="2025-05-08", kind="market_closed")
    assert [one["state"] for one in corn.get("0001", "declarations/")] == ["lapsed"]
    assert not Todo.objects.filter(state="open", due_at__lt=beijing("2025-05-09")).exists()
    assert (corn.at("2025-05-09 16:00").pairs(), corn.audit()) == ([], [])


@pytest.mark.slow
def test_a_later_last_delivery_day_moves_the_payment_and_nobody_defaults_early(corn):
    """c2505 last trades on 05-19, is matched on 05-21, and would be handed over on 05-22."""
    corn.quotes("c2505", 2330)
    corn.at("2025-05-20 09:00").post("0001", "contracts/c2505/submit-receipts/")
    corn.at("2025-05-21 16:00")
    first = Delivery.objects.filter(buyer=B1).earliest("pk")
    invoice = due(first.number)["pass_invoice"]
    confirm(C2505, edition="dce-amended", last_trading_day="2025-05-19", last_delivery_day="2025-05-26")
    assert (due(first.number)["pay"], due(first.number)["pass_invoice"]) == ("05-26 15:00", invoice)
    corn.at("2025-05-26 10:00").deposit("0002", 5_000_000)
    assert set(Delivery.objects.values_list("state", flat=True)) == {"matched"}
    corn.at("2025-05-26 16:00")
    first.refresh_from_db()
    assert (first.delivered_lots, str(first.seller_paid_on), corn.audit()) == (first.lots, "2025-05-26", [])
    fields = {"edition": "dce-amended", "last_trading_day": "2025-05-19", "last_delivery_day": "2025-05-28"}
    assert "has gone by" in refusal(C2505, **fields)


def test_members_with_positions_are_told_of_a_new_last_delivery_day_before_any_match(corn):
    fields = {"edition": "dce-amended", "last_delivery_day": "2025-05-26"}
    assert "will move" in send(C2505, **fields).text
    confirm(C2505, **fields)
    for member in ("0001", "0002"):
        (notice,) = corn.todos(member, "deadlines_moved")
        assert "Last delivery day: moved from 2025-05-22 to 2025-05-26" in str(notice.title)
    assert corn.todos("0003", "deadlines_moved") == []


def test_a_firms_code_cannot_differ_from_another_only_in_its_spelling(corn):
    for code, twin in (("dce", "DCE"), ("1", "0001")):
        errors = refusal("/admin/portal/party/add/", code=code, kind="warehouse", name="Twin")
        assert f"There is already {twin}" in errors


@pytest.mark.slow
def test_new_hours_start_tomorrow_and_move_the_deadlines_from_then_on(matched):
    close = {"exchange": "DCE", "name": "market_close", "value": "14:00"}
    assert "from tomorrow" in refusal(SETTINGS, since="2025-05-09", **close)
    confirm(SETTINGS, since="2025-05-12", **close)
    assert (due()["invoice_details"], due()["pay"]) == ("05-09 15:00", "05-12 14:00")
    matched.at("2025-05-12 09:00")
    send(
        f"/admin/portal/setting/{Setting.objects.get(name='market_close').pk}/delete/",
        post="yes",
        confirmed=1,
    )
    assert Setting.objects.filter(name="market_close").exists()


@pytest.mark.slow
def test_the_admin_does_not_rewrite_the_past(matched):
    for day in ("2025-05-08", "2025-04-08"):
        assert "has gone by" in refusal(CALENDAR, day=day, kind="holiday")
    assert "has gone by" in refusal(C2505, edition="dce-amended", last_trading_day="2025-05-08")
    matched.quotes("c2505", 2330)
    matched.at("2025-05-20 09:00")
    for code in ("c2505", "C2505"):
        assert "exists already" in refusal("/admin/portal/contract/add/", code=code)
    matched.at("2025-05-20 16:00")
    assert (str(Contract.objects.get(pk="c2505").expired_on), Step.objects.filter(kind="expiry").count()) == (
        "2025-05-19",
        1,
    )
