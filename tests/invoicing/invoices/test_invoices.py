from datetime import date, timedelta
from decimal import Decimal

import pytest

from invoicing.invoices import billing
from portal.core import clock, steps
from portal.core.rules import Rulebook
from portal.models import User
from tests.support.billing import TERMS, money
from tests.support.pages import signed_in
from tests.support.world import DETAILS, S1, beijing, scan

# D000001 pays 699,000, retains 139,800 and is due on Monday 05-19. A late day costs 349.50.
DUE, DAILY, VAT = date(2025, 5, 19), Decimal("349.50"), Decimal("57715.60")


@pytest.mark.parametrize(
    ("days_late", "fee", "vat"), [(0, 0, 0), (1, DAILY, 0), (30, 30 * DAILY, 0), (31, 30 * DAILY, VAT)]
)
def test_a_late_invoice_is_paid_for_from_the_retention(matched, days_late, fee, vat):
    day = DUE + timedelta(days_late)
    matched.at(f"{day} 10:00").invoice("D000001", 699_000)
    matched.at(f"{day} 15:00")
    assert money(matched) == (fee, vat, 139_800 - fee - vat)
    assert (matched.get("0001", "deliveries/D000001/")["state"], matched.audit()) == ("complete", [])


def test_an_invoice_after_the_close_of_its_due_day_is_on_time(matched):
    matched.at(f"{DUE} 17:00").invoice("D000001", 699_000)
    assert money(matched.at("2025-05-20 15:00")) == (0, 0, 139_800)


def test_an_invoice_that_never_comes_ends_the_delivery(matched):
    matched.at("2025-06-20 09:00")
    assert money(matched) == (30 * DAILY, VAT, 139_800 - 30 * DAILY - VAT)
    assert "has ended" in matched.refusal(
        "0001", "billings/D000001/invoices/", serial="25000001", amount="699000"
    )
    assert matched.todos("0001", "pass_invoice") == []


@pytest.mark.slow
def test_running_the_penalty_job_twice_changes_nothing(matched):
    day = date(2025, 5, 22)
    matched.at(f"{day} 15:00")
    billing.settle("DCE", Rulebook(day), day)
    assert money(matched) == (3 * DAILY, 0, 0)


@pytest.mark.slow
def test_a_weeks_outage_gives_the_same_total(matched):
    matched.at("2025-05-20 09:00")
    clock.move_to(beijing("2025-05-28 09:00"))
    # The seller gets to the portal before the steps have caught up.
    matched.invoice("D000001", 699_000)
    steps.run_due()
    assert money(matched) == (8 * DAILY, 0, 0)
    assert money(matched.at("2025-05-28 15:00")) == (9 * DAILY, 0, 139_800 - 9 * DAILY)


def test_a_slow_buyer_costs_the_seller_nothing(matched):
    number = matched.invoice("D000001", 699_000, confirm=False)
    assert money(matched.at("2025-06-25 09:00")) == (0, 0, 0)
    matched.post("DCE", f"invoices/{number}/confirm/")
    assert money(matched.at("2025-06-25 15:00")) == (0, 0, 139_800)


def test_an_invoice_rejected_in_time_counts_as_never_passed(matched):
    number = matched.at(f"{DUE} 10:00").invoice("D000001", 699_000, confirm=False)
    assert "Only 0002, DCE" in matched.refusal("0001", f"invoices/{number}/confirm/")
    assert "required" in matched.refusal("0002", f"invoices/{number}/reject/")
    matched.at("2025-05-21 09:00").post("0002", f"invoices/{number}/reject/", reason="Wrong name")
    assert "already been decided" in matched.refusal("0002", f"invoices/{number}/confirm/")
    assert "D000001" in [todo.subject for todo in matched.todos("0001", "pass_invoice")]
    matched.at("2025-05-22 09:00").invoice("D000001", 699_000)
    assert money(matched.at("2025-05-22 15:00")) == (3 * DAILY, 0, 139_800 - 3 * DAILY)


def test_several_invoices_make_up_the_payment_and_the_last_one_counts(matched):
    matched.invoice("D000001", 400_000)
    assert "already been passed" in matched.refusal(
        "0001", "billings/D000001/invoices/", serial="25000001", amount="1"
    )
    assert "299,000.00" in matched.refusal(
        "0001", "billings/D000001/invoices/", serial="25000002", amount="299000.01"
    )
    matched.at("2025-05-21 09:00").invoice("D000001", 299_000, "25000002")
    assert money(matched.at("2025-05-21 15:00")) == (2 * DAILY, 0, 139_800 - 2 * DAILY)


def test_the_retention_is_not_released_before_the_handover(matched):
    matched.invoice("D000001", 699_000)
    assert money(matched.at("2025-05-12 14:00")) == (0, 0, 0)
    assert money(matched.at("2025-05-12 15:00")) == (0, 0, 139_800)


def test_an_invoices_file_is_checked_and_served_as_it_came(matched):
    for content, cause in (
        (b"<script>", "must be a PDF"),
        (b"%PDF-" + bytes(10 * 2**20), "larger than 10 MB"),
    ):
        assert cause in matched.refusal(
            "0001", "billings/D000001/invoices/", serial="25000001", amount="1", file=scan(content)
        )
    number = matched.invoice("D000001", 699_000, file=scan())
    assert matched.request("0002", f"invoices/{number}/file/").getvalue() == scan().read()


@pytest.mark.parametrize(
    ("number", "cause"), [("91000000000000001M", "check character"), ("9100000000000001N", "has 17")]
)
def test_a_mistyped_tax_number_is_refused(matched, number, cause):
    assert cause in matched.refusal("0002", "billings/D000001/details/", **DETAILS | {"tax_number": number})


def test_details_reach_the_seller_and_are_remembered_for_the_client(corn, client):
    corn.declare(S1, "c2505", "W1", 10)
    corn.at("2025-05-09 09:00").post(
        "0002", "billings/D000001/details/", **DETAILS | {"tax_number": "9100 0000 0000 0000 1n"}
    )
    assert corn.get("0001", "billings/D000001/")["details"]["tax_number"] == DETAILS["tax_number"]
    assert corn.todos("0002", "invoice_details") == []
    corn.quotes("c2505", 2330, "2025-05-09")
    corn.declare(S1, "c2505", "W1", 10)
    corn.at("2025-05-09 15:00")
    client.force_login(User.objects.get(username="0002"))
    assert f'value="{DETAILS["tax_number"]}"' in client.get("/invoicing/D000002/details/").text


def test_eggs_take_a_common_invoice_and_corn_a_special_one(corn):
    corn.receipts(S1, "jd", "F1", 1, kind="factory")
    corn.positions("2025-05-07", "jd2505", (S1, -1, "2025-03-03"), ("000200000007", 1, "2025-03-03"))
    corn.quotes("jd2505", 3500, "2025-05-08")
    corn.declare(S1, "jd2505", "F1", 1)
    assert {row["contract"]: row["kind"] for row in corn.match_corn().get("DCE", "billings/")} == {
        "c2505": "special",
        "jd2505": "common",
    }


def test_terms_prevail_only_once_the_other_side_accepts_and_then_refund_what_was_charged(matched):
    number = matched.at("2025-05-21 09:00").post("0001", "billings/D000001/terms/", **TERMS)["number"]
    assert "Only 0002" in matched.refusal("0001", f"invoice-terms/{number}/accept/")
    assert "await an answer" in matched.refusal("0002", "billings/D000001/terms/", **TERMS)
    assert money(matched.at("2025-05-22 09:00"))[0] == 2 * DAILY
    matched.post("0002", f"invoice-terms/{number}/accept/")
    matched.at("2025-06-03 09:00").invoice("D000001", 699_000)
    matched.at("2025-06-03 15:00")
    assert matched.moved("late_fee_refund") == 2 * DAILY
    assert money(matched)[2] == 139_800 - 4 * Decimal("69.90")


@pytest.mark.slow
def test_declined_terms_change_nothing_and_waived_vat_is_not_taken(matched):
    declined = matched.post("0001", "billings/D000001/terms/", **TERMS)["number"]
    matched.post("0002", f"invoice-terms/{declined}/decline/")
    waiver = matched.post(
        "0002",
        "billings/D000001/terms/",
        due_day=str(DUE),
        daily_rate="0.0005",
        vat_waived=True,
        note="No VAT",
    )
    matched.post("0001", f"invoice-terms/{waiver['number']}/accept/")
    assert money(matched.at("2025-06-19 15:00")) == (30 * DAILY, 0, 139_800 - 30 * DAILY)


@pytest.mark.slow
def test_a_late_seller_is_warned_of_the_last_day_and_staff_of_a_silent_buyer(matched):
    number = matched.invoice("D000002", 462_000, confirm=False)
    matched.at("2025-05-20 15:00")
    warning = matched.todos("0001", "invoice_limit")[0]
    assert (warning.subject, warning.due_at, warning.amount) == ("D000001", beijing("2025-06-18 21:00"), VAT)
    assert [todo.subject for todo in matched.todos("DCE", "answer_invoice")] == [number]
    matched.post("0002", f"invoices/{number}/confirm/")
    matched.at("2025-05-21 15:00")
    assert (
        [todo.subject for todo in matched.todos("0001", "invoice_limit")],
        matched.todos("DCE", "answer_invoice"),
    ) == (["D000001"], [])


@pytest.mark.slow
def test_a_reversed_fee_is_not_refunded_again_under_new_terms(matched):
    fee = matched.at("2025-05-20 16:00").get("DCE", "entries/?kind=late_fee&subject=D000001")[0]
    matched.post("DCE", f"entries/{fee['number']}/reverse/", reason="Waived")
    number = matched.post("0001", "billings/D000001/terms/", **TERMS)["number"]
    matched.post("0002", f"invoice-terms/{number}/accept/")
    assert matched.at("2025-05-21 15:00").moved("late_fee_refund") == 0


def test_a_reversed_fee_is_not_shown_as_paid_and_not_charged_again(matched):
    fee = matched.at("2025-05-20 16:00").get("DCE", "entries/?kind=late_fee&subject=D000001")[0]
    matched.post("DCE", f"entries/{fee['number']}/reverse/", reason="Waived")
    matched.at("2025-05-22 10:00").invoice("D000001", 699_000)
    matched.at("2025-05-22 16:00")
    # Three days late, of which one was waived.
    assert matched.get("0001", "billings/D000001/")["late_fee"] == "699.00"
    assert "cost 699.00 yuan" in str(matched.todos("0001", "invoice_ended")[0].title)
    seller = signed_in("0001")
    assert "Late fee (yuan)</dt><dd>699.00" in seller.get("/deliveries/D000001/").text
    assert "1,048.50" not in seller.get("/invoicing/").text
    assert (matched.moved("late_fee", subject="D000001"), matched.audit()) == (3 * DAILY, [])
