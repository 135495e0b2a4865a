"""Nobody defaults or is fined unwarned, and a form that is too late says so."""

import pytest

from portal.core import clock, steps
from portal.models import Todo
from tests.support.pages import signed_in
from tests.support.world import B1, B2, B3, OTHER, S1, S2, S3, World, beijing, built_once

pytestmark = pytest.mark.django_db
OLD = "2025-03-03"


@built_once
def corn():
    return World("2025-05-08 09:00").with_corn().at("2025-05-08 09:01")


def page(user, url):
    return signed_in(user).get(url).text


def test_a_seller_without_receipts_is_warned_with_the_amount_until_it_has_them(corn):
    (todo,) = corn.todos("0001", "lacks_receipts")
    # 20% of 40 lots of 10 t at 2,330.
    assert (todo.subject, todo.amount, todo.due_at) == (f"c2505 {S3}", 186_400, beijing("2025-05-19 15:00"))
    assert "about 186,400.00 yuan" in str(todo.consequence)
    corn.receipts(S3, "c", "W1", 30)
    assert [one.amount for one in corn.at("2025-05-09 08:00").todos("0001", "lacks_receipts")] == [46_600]
    corn.receipts(S3, "c", "W1", 10)
    assert corn.at("2025-05-12 08:00").todos("0001", "lacks_receipts") == []


@pytest.mark.slow
def test_at_the_last_close_the_warning_gives_way_to_the_call_for_receipts(corn):
    corn.positions("2025-05-08", "c2505", (S3, -40, OLD), (B2, 40, OLD))
    corn.quotes("c2505", 2330)
    corn.at("2025-05-20 09:00")
    assert corn.todos("0001", "lacks_receipts") == []
    assert "that is 186,400.00 yuan" in str(corn.todos("0001", "submit_receipts")[0].consequence)
    assert "up to 186,400.00 yuan" in str(corn.todos("0002", "prepare_funds")[0].consequence)
    form = "/obligations/c2505/receipts/"
    assert "Nothing can be handed in yet" in page("0001", form) and "186,400.00" in page("0001", form)
    assert form in page("0001", "/obligations/")
    corn.at("2025-05-20 15:00")
    assert form not in page("0001", "/obligations/")
    assert "the deadline was 2025-05-20 15:00" in page("0001", form)


def test_an_individual_must_be_out_of_next_months_contract_by_the_end_of_this_one(corn):
    corn.account(OTHER, "individual")
    corn.positions("2025-05-08", "j2506", (OTHER, 4, OLD), (OTHER, -1, OLD), (B1, 10, OLD), (S1, -13, OLD))
    corn.quotes("j2506", 1500, "2025-05-08")
    corn.at("2025-05-09 08:00")
    # A lot is worth 150,000, and the fine is 20%. Odd lots may stay until the last trading day.
    shown = {
        member: [(one.amount, one.due_at) for one in corn.todos(member, "barred")]
        for member in ("0001", "0002", "0003")
    }
    assert shown == {
        "0001": [(90_000, beijing("2025-06-16 15:00"))],
        "0002": [],
        "0003": [(150_000, beijing("2025-05-30 15:00"))],
    }
    assert "close these lots by force" in str(corn.todos("0003", "barred")[0].consequence)


def test_the_payment_to_do_and_its_page_give_the_cost_of_what_is_still_owed(corn):
    corn.match_corn()
    number = next(row["number"] for row in corn.get("0002", "deliveries/") if row["buyer"] == B3)
    url = f"/deliveries/{number}/earmark/"
    # 20 lots at 2,330 less 20 are 462,000, less an advance of 93,200. Each lot in default frees 18,440.
    assert "the 368,800.00 yuan, up to 20 lots default" in page("0002", url)
    corn.post("0002", f"deliveries/{number}/earmark/", amount="331920")
    todo = Todo.objects.get(kind="pay", subject=number)
    assert todo.amount == 36_880 and "up to 2 lots" in str(todo.consequence)
    assert "up to 9,320.00 yuan" in str(todo.consequence)
    steps.set_clock(beijing("2025-05-12 15:00"))
    assert "Earmark funds" not in page("0002", f"/deliveries/{number}/")
    assert "the deadline was 2025-05-12 15:00" in page("0002", url)


def test_forms_say_when_their_deadline_has_passed_even_before_the_close_has_run(corn):
    approved, pending = (
        corn.declare(S1, "c2505", "W1", 30),
        corn.declare(S2, "c2505", "W2", 20, approve=False),
    )
    corn.at("2025-05-08 13:30")
    intent = corn.post("0002", "intents/", account=B3, contract="c2505", first="W1")["number"]
    assert "became final at 2025-05-08 13:30" in page("0001", f"/declarations/{approved}/withdraw/")
    assert "lapses" in page("DCE", f"/declarations/{pending}/approve/")
    assert f"{pending}/withdraw/" in page("0001", "/declarations/")
    assert f"{approved}/withdraw/" not in page("0001", "/declarations/")
    assert f"{intent}/withdraw/" in page("0002", "/intents/")
    steps.set_clock(beijing("2025-05-08 15:00"))
    assert "/approve/" not in page("DCE", "/declarations/") and "/withdraw/" not in page("0002", "/intents/")
    for user, url in (
        ("DCE", f"/declarations/{pending}/approve/"),
        ("DCE", f"/declarations/{pending}/reject/"),
        ("0002", f"/intents/{intent}/withdraw/"),
    ):
        assert "the deadline was 2025-05-08 15:00" in page(user, url)
    steps.run_due()
    assert "did not review it in time" in str(corn.todos("0001", "lapsed")[0].title)


def test_positions_that_come_after_the_deadline_open_no_overdue_invitation(corn):
    corn.at("2025-05-08 12:00").receipts(S1, "m", "W1", 5)
    corn.positions("2025-05-07", "m2505", (S1, -5, OLD), (B1, 5, OLD))
    corn.at("2025-05-08 12:01")
    assert not Todo.objects.filter(subject__startswith="m2505", due_at__lte=clock.now())
