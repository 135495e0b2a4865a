"""Invoice numbers, terms and transfers of funds that are impossible or unlikely."""

import re

import pytest

from invoicing.models import Billing
from tests.support.billing import TERMS
from tests.support.pages import signed_in
from tests.support.world import B1, S1, scan

DIGITAL = "25000000000000000001"


def warnings(answer):
    return " ".join(one["message"] for one in answer["warnings"])


def second(world, serial="25000001", **more):
    return world.post("0001", "billings/D000002/invoices/", serial=serial, amount="462000", **more)


@pytest.fixture
def one_pair(sales):
    """Both deliveries are between the same two clients, for 1,161,000 in all."""
    Billing.objects.update(seller=S1, buyer=B1)
    return sales


def test_a_digital_invoice_has_one_buyer_until_it_is_rejected(sales):
    number = sales.invoice("D000001", 699_000, DIGITAL, confirm=False)
    assert "another buyer" in sales.refusal(
        "0001", "billings/D000002/invoices/", serial=DIGITAL, amount="462000"
    )
    sales.post("0002", f"invoices/{number}/reject/", reason="It is another client's")
    assert second(sales, DIGITAL)["warnings"] == []


def test_a_short_number_for_another_buyer_is_queried_and_shown_to_that_buyer(sales):
    sales.invoice("D000001", 699_000)
    page = signed_in("0001").post("/invoicing/D000002/pass/", {"serial": "25000001", "amount": "462000"})
    assert "another buyer" in page.text and sales.get("0001", "invoices/?billing=D000002") == []
    invoice = second(sales)
    assert "another buyer" in warnings(invoice)
    assert "another buyer" in signed_in("0002").get(f"/invoicing/invoices/{invoice['number']}/confirm/").text


@pytest.mark.parametrize("chosen_again", [None, b"%PDF-1.7 another scan"])
def test_a_scan_is_kept_through_a_query_and_a_mistake_unless_another_is_chosen(sales, chosen_again):
    sales.invoice("D000001", 699_000)
    seller, address, first = signed_in("0001"), "/invoicing/D000002/pass/", b"%PDF-1.7 the first scan"
    typed = {"serial": "25000001", "amount": "462000"}

    def send(page, **fields):
        hidden = re.findall(r'name="(answered|kept_files|submission)" value="(.*?)"', page.text)
        return seller.post(address, typed | dict(hidden) | fields)

    asked = seller.post(address, typed | {"file": scan(first)})
    assert "another buyer" in asked.text and "scan.pdf is kept" in asked.text
    mistyped = send(asked, amount="4620000")
    assert "scan.pdf is kept" in mistyped.text
    asked = send(mistyped)
    assert send(asked, **({"file": scan(chosen_again)} if chosen_again else {})).status_code == 302
    (invoice,) = sales.get("0001", "invoices/?billing=D000002")
    saved = signed_in("0002").get(f"/invoicing/invoices/{invoice['number']}/file/")
    assert saved.getvalue() == (chosen_again or first)


def test_one_invoice_covers_two_deliveries_within_its_total(one_pair):
    one_pair.invoice("D000001", 699_000, DIGITAL, total="1161000")
    assert second(one_pair, DIGITAL)["warnings"] == []


def test_an_invoice_cannot_cover_more_than_its_total(one_pair):
    route = "billings/D000001/invoices/"
    assert "cannot cover 699,000" in one_pair.refusal(
        "0001", route, serial=DIGITAL, amount="699000", total="69900"
    )
    one_pair.invoice("D000001", 699_000, total="1160999.99")
    assert "cannot cover 1,161,000.00" in one_pair.refusal(
        "0001", "billings/D000002/invoices/", serial="25000001", amount="462000"
    )
    assert "1,160,999.99 yuan before" in warnings(second(one_pair, total="1161000"))


def test_a_second_use_with_no_total_is_queried(one_pair):
    one_pair.invoice("D000001", 699_000)
    assert "at least 1,161,000.00" in warnings(second(one_pair))


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        ({"daily_rate": "0.005"}, "3,495.00 yuan a day"),
        ({"daily_rate": "0.00005"}, "34.95 yuan a day"),
        ({"due_day": "2026-04-19"}, "335 days after"),
        ({"due_day": "2025-05-09"}, "before the present due day"),
    ],
)
def test_unlikely_terms_are_shown_to_the_side_that_accepts_them(sales, change, doubt):
    assert sales.post("0001", "billings/D000002/terms/", **TERMS)["warnings"] == []
    terms = sales.post("0001", "billings/D000001/terms/", **TERMS | change)
    assert doubt in warnings(terms)
    assert doubt in signed_in("0002").get(f"/invoicing/terms/{terms['number']}/accept/").text


def transfer(world, member, amount, reference, kind="deposit"):
    return world.post(
        "DCE", "funds-requests/", member=member, kind=kind, amount=str(amount), bank_reference=reference
    )


@pytest.mark.parametrize(
    ("entered", "doubt"),
    [
        (("0003", 5_751_700_000, "b"), "very large"),
        (("0002", 57_517_000, "b"), "so far, 1,000,000.00"),
        (("0001", 575_170, "b"), "still awaits approval"),
        (("0003", 575_170, "a"), "for another firm"),
        # The member has 999,500, and owes 80% of 1,165,000 less a discount of 4,000.
        (("0002", 71_501, "b", "withdrawal"), "leave 927,999.00 yuan, and the firm has 928,000.00"),
    ],
)
def test_an_unlikely_transfer_is_shown_to_its_approver(sales, entered, doubt):
    assert transfer(sales, "0001", 575_170, "a")["warnings"] == []
    request = transfer(sales, *entered)
    assert doubt in warnings(request)
    assert doubt in signed_in("DCE2").get(f"/funds/{request['number']}/approve/").text


def test_a_withdrawal_of_spare_funds_is_not_queried_and_its_rejection_is_told(sales):
    request = transfer(sales, "0002", 71_500, "a", "withdrawal")
    sales.post("DCE2", f"funds-requests/{request['number']}/reject/", reason="No signature")
    assert request["warnings"] == [] and "No signature" in str(sales.todos("0002", "funds_rejected")[0].title)
