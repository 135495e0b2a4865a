"""Answers to invoices, and what each side is told. A late day costs D000001 349.50, and its VAT is 57,715.60."""

from decimal import Decimal

import pytest

from invoicing.models import Billing
from portal.models import AuditEvent, Setting
from tests.support.billing import TERMS, money
from tests.support.pages import signed_in
from tests.support.world import DETAILS, beijing


def todo(world, party, kind, subject="D000001"):
    (found,) = [one for one in world.todos(party, kind) if one.subject == subject]
    return found


def moves():
    return [str(one.text) for one in AuditEvent.objects.filter(subject="D000001", action="invoice_put_off")]


def test_a_buyer_that_sits_on_a_punctual_invoice_collects_only_its_own_two_days(sales):
    number = sales.at("2025-05-19 10:00").invoice("D000001", 699_000, confirm=False)
    sales.at("2025-05-21 15:00")
    assert todo(sales, "DCE", "answer_invoice", number).due_at == beijing("2025-05-22 15:00")
    sales.at("2025-06-25 09:00")
    assert sales.todos("0001", "invoice_limit") == []
    sales.post("0002", f"invoices/{number}/reject/", reason="Wrong bank")
    # The answer was due on 05-21, so it is 35 days late.
    assert moves()[0].endswith("35. The invoice is now due on 2025-06-23, in place of 2025-05-19.")
    assert "Wrong bank" in str(todo(sales, "0001", "invoice_rejected", number).title)
    assert "Wrong bank" in signed_in("0001").get("/invoicing/D000001/pass/").text
    assert todo(sales, "0001", "pass_invoice").due_at == beijing("2025-06-25 21:00")
    assert todo(sales, "0001", "invoice_limit").due_at == beijing("2025-07-23 21:00")
    sales.invoice("D000001", 699_000, "25000002")
    assert money(sales.at("2025-06-25 15:00")) == (699, 0, 139_101)


@pytest.mark.slow
def test_days_are_given_back_once_and_only_while_the_invoices_covered_the_payment(sales):
    parts = [sales.invoice("D000001", 349_500, serial, confirm=False) for serial in ("25000001", "25000002")]
    token = sales.invoice("D000002", 1, "25000003", confirm=False)
    sales.at("2025-05-16 09:00")
    for number in (*parts, token):
        sales.post("DCE", f"invoices/{number}/reject/", reason="Unreadable")
    # The answers were due on 05-13.
    assert [str(one.due_day) for one in Billing.objects.order_by("pk")] == ["2025-05-22", "2025-05-19"]
    assert "in the buyer's place" in str(todo(sales, "0002", "invoice_answered", token).title)


def test_each_to_do_and_its_page_say_what_a_miss_costs(sales):
    cost = (
        "You pay the buyer 349.50 yuan for each day after 2025-05-19. "
        "With no invoice by 2025-06-18, you also pay the buyer the VAT of 57,715.60 yuan."
    )
    assert str(todo(sales, "0001", "pass_invoice").consequence) == cost
    assert cost in signed_in("0001").get("/invoicing/D000001/pass/").text
    assert "699,000.00 yuan" in str(todo(sales, "0002", "invoice_details").consequence)
    number = sales.invoice("D000001", 699_000, confirm=False)
    assert "349.50 yuan a day" in signed_in("0002").get(f"/invoicing/invoices/{number}/confirm/").text


@pytest.mark.slow
def test_rates_stay_as_they_were_at_the_match_and_the_seller_hears_what_it_lost(sales):
    for name, value in (
        ("vat_rate", "0.2"),
        ("late_invoice_daily_rate", "0.002"),
        ("late_invoice_days", "5"),
    ):
        Setting.objects.create(exchange_id="DCE", name=name, value=value, since="2025-05-01")
    assert money(sales.at("2025-06-19 15:00")) == (10_485, Decimal("57715.60"), Decimal("71599.40"))
    assert "costs the seller 68,200.60 yuan" in str(todo(sales, "0001", "invoice_ended").title)


@pytest.mark.slow
def test_a_void_invoice_is_not_called_rejected(sales):
    rejected = sales.invoice("D000001", 699_000, confirm=False)
    sales.post("0002", f"invoices/{rejected}/reject/", reason="Wrong name")
    void = sales.invoice("D000002", 462_000, "25000002", confirm=False)
    sales.set_funds("0002", 927_999)
    sales.at("2025-05-12 15:00")
    rows = [sales.get("0001", f"invoices/{number}/") for number in (rejected, void)]
    assert [(one["state"], one["status"]) for one in rows] == [("rejected", "rejected"), ("rejected", "void")]
    page = signed_in("0001").get("/deliveries/D000002/").text
    assert ">Void<" in page and "Rejected" not in page
    assert "438,900.00" in str(todo(sales, "0001", "invoice_voided", void).title)
    assert "is void" in signed_in("0002").get(f"/invoicing/invoices/{void}/confirm/").text


def test_agreed_terms_move_the_day_on_the_timeline_and_withdrawn_ones_say_so(sales):
    first = sales.post("0001", "billings/D000001/terms/", **TERMS)["number"]
    assert sales.post("0001", f"invoice-terms/{first}/decline/")["ending"] == "withdrawn"
    second = sales.post("0001", "billings/D000001/terms/", **TERMS)["number"]
    sales.post("0002", f"invoice-terms/{second}/accept/")
    assert moves()[0].endswith("now due on 2025-05-30, in place of 2025-05-19.")
    assert "69.90 yuan for each day after 2025-05-30" in str(todo(sales, "0001", "pass_invoice").consequence)
    page = signed_in("0001").get("/invoicing/D000001/terms/").text
    assert all(f'value="{value}"' in page for value in TERMS.values())


@pytest.mark.slow
def test_a_form_that_cannot_succeed_is_not_offered_and_says_why(sales):
    sales.post("0002", "billings/D000001/details/", **DETAILS)
    assert "Details that these will replace" in signed_in("0002").get("/invoicing/D000001/details/").text
    invoice = sales.invoice("D000001", 699_000)
    sales.post("0001", "billings/D000001/terms/", **TERMS)
    request = sales.post(
        "DCE", "funds-requests/", member="0001", kind="deposit", amount="5", bank_reference="x"
    )
    sales.post("DCE", "entries/E000001/reverse/", reason="Mistyped")
    for user, address, why in (
        ("0001", "/invoicing/D000001/pass/", "cover the whole payment"),
        ("0002", "/invoicing/D000001/details/", "has been confirmed"),
        ("0002", "/invoicing/D000001/terms/", "await an answer"),
        ("0002", f"/invoicing/invoices/{invoice}/reject/", "already been decided"),
        ("DCE", f"/funds/{request['number']}/approve/", "a colleague must approve"),
        ("DCE", "/ledger/E000001/reverse/", "reversed once"),
    ):
        client = signed_in(user)
        page = client.get(address).text
        assert why in page.split('<p class="empty">')[1]
        listing = {"funds": "/funds/", "ledger": "/ledger/"}.get(
            address.split("/")[1], "/deliveries/D000001/"
        )
        assert address not in client.get(listing).text
