from io import BytesIO

import pytest
from django.db import DatabaseError, transaction
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from invoicing.models import Entry, Leg
from portal.models import Document
from tests.support.world import B1, S1, at_once

REQUEST = {"member": "0001", "kind": "deposit", "amount": "100", "bank_reference": "R1"}


def write(*amounts, entry=None):
    with transaction.atomic():
        entry = entry or Entry.objects.create(
            exchange_id="DCE", day="2025-05-08", kind="deposit", subject="X", amount=5, working=()
        )
        for amount in amounts:
            Leg.objects.create(
                exchange_id="DCE", entry=entry, day="2025-05-08", pot="bank", party_id="DCE", amount=amount
            )
    return entry


@pytest.mark.django_db(transaction=True)
def test_postgresql_refuses_an_unbalanced_changed_or_deleted_entry():
    for amounts in ((5, -4), (5,), (), (4, -4)):
        with pytest.raises(DatabaseError, match="does not balance"):
            write(*amounts)
    entry = write(5, -5)
    with pytest.raises(DatabaseError, match="does not balance"):
        write(1, -1, entry=entry)
    for model in (Entry, Leg):
        with pytest.raises(DatabaseError, match="Cannot update or delete"):
            model.objects.update(day="2025-05-09")
        with pytest.raises(DatabaseError, match="Cannot update or delete"):
            model.objects.all()._raw_delete("default")
    assert (Entry.objects.count(), Leg.objects.count()) == (1, 2)


def test_money_moves_only_when_a_second_user_approves(world):
    number = world.post("DCE", "funds-requests/", **REQUEST)["number"]
    assert "colleague" in world.refusal("DCE", f"funds-requests/{number}/approve/")
    assert "role" in world.refusal("0001", f"funds-requests/{number}/approve/")
    assert (world.funds("0001"), len(world.todos("DCE", "approve_funds"))) == (0, 1)
    world.post("DCE2", f"funds-requests/{number}/approve/")
    assert "already been decided" in world.refusal("DCE2", f"funds-requests/{number}/approve/")
    assert (world.funds("0001"), world.todos("DCE", "approve_funds")) == (100, [])


def test_a_bank_reference_is_entered_once_unless_it_was_rejected(world):
    number = world.post("DCE", "funds-requests/", **REQUEST)["number"]
    assert number in world.refusal("DCE", "funds-requests/", **REQUEST)
    world.post("DCE2", f"funds-requests/{number}/reject/", reason="Wrong sum")
    assert world.post("DCE", "funds-requests/", **REQUEST)["state"] == "pending"


@pytest.mark.parametrize("amount", ["0", "-1", "1.005", "NaN", "1e30"])
def test_what_is_no_amount_is_refused(world, amount):
    assert (
        world.request("DCE", "funds-requests/", REQUEST | {"amount": amount}).json()["errors"][0]["field"]
        == "amount"
    )


@pytest.mark.django_db(transaction=True)
def test_simultaneous_withdrawals_cannot_overdraw(world):
    world.deposit("0001", 150)
    numbers = [
        world.post("DCE", "funds-requests/", **REQUEST | {"kind": "withdrawal", "bank_reference": n})[
            "number"
        ]
        for n in "abc"
    ]
    answers = at_once(
        *(lambda n=n: world.request("DCE2", f"funds-requests/{n}/approve/", {}) for n in numbers)
    )
    assert (sorted(answer.status_code for answer in answers), world.funds("0001")) == ([200, 400, 400], 50)


def test_a_deposit_after_the_close_belongs_to_the_next_trading_day(world):
    world.at("2025-05-09 15:00").deposit("0001", 5)
    assert str(Entry.objects.get().day) == "2025-05-12"


def test_a_correction_is_one_reversal_with_its_reason(matched):
    entry = Entry.objects.filter(kind="commission").first()
    reversal = matched.post("DCE", f"entries/{entry.number}/reverse/", reason="Waived by notice")
    assert "Waived by notice" in reversal["working"][0]["text"]
    assert matched.funds("0002") == 999_500 + 300
    for number in (entry.number, reversal["number"]):
        assert "reversed once" in matched.refusal("DCE", f"entries/{number}/reverse/", reason="Again")


@pytest.mark.slow
def test_reversing_a_late_fee_leaves_the_retention_whole_and_is_not_charged_again(matched):
    matched.at("2025-05-20 10:00").invoice("D000001", 699_000, confirm=False)
    matched.at("2025-05-20 16:00")
    retention, fee = (Entry.objects.get(kind=kind, subject="D000001") for kind in ("retention", "late_fee"))
    assert "nothing to send back" in matched.refusal(
        "DCE", f"entries/{retention.number}/reverse/", reason="x"
    )
    before = matched.funds("0001")
    matched.post("DCE", f"entries/{fee.number}/reverse/", reason="The portal was down")
    assert matched.funds("0001") - before == fee.amount
    assert (matched.at("2025-05-21 15:00").moved("late_fee", subject="D000001"), matched.audit()) == (
        fee.amount,
        [],
    )


def test_the_trial_balance_balances(matched):
    trial = matched.get("DCE", "trial-balance/")
    balances = {row["pot"]: row["balance"] for row in trial["rows"]}
    assert trial["debits"] == trial["credits"] == "1467000.00"
    assert (balances["bank"], balances["advance"], balances["commissions"]) == (
        "-1000000.00",
        "233000.00",
        "1000.00",
    )


def test_statements_chain_from_day_to_day_and_add_up_to_the_month(matched):
    matched.at("2025-05-13 09:00")
    first, second, month = (
        matched.get("0002", f"statement/?period={period}")
        for period in ("2025-05-08", "2025-05-12", "2025-05")
    )
    assert (first["opening"], first["closing"], second["opening"], second["closing"]) == (
        "0.00",
        "999500.00",
        "999500.00",
        "71500.00",
    )
    assert month["lines"] == first["lines"] + second["lines"]
    assert first["held"][0] == {"pot": "advance", "amount": "233000.00"}
    # 50 long lots closed at 2,330, against the 2,325 of the day before.
    assert (first["close_out_profit"], second["close_out_profit"]) == ("2500.00", "0.00")


def test_a_clients_statement_holds_only_its_own_money(matched):
    statement = matched.get("0001", f"statement/?period=2025-05&account={S1}")
    assert (statement["closing"], statement["close_out_profit"]) == ("139500.00", "-1500.00")
    for query in (f"account={B1}", "member=0002"):
        assert matched.request("0001", f"statement/?{query}").status_code == 400


def test_lots_opened_on_the_day_have_no_profit_here(corn):
    corn.positions(
        "2025-05-08", "c2505", (S1, -30, "2025-03-04"), (B1, 10, "2025-03-03"), (B1, 20, "2025-05-08")
    )
    corn.declare(S1, "c2505", "W1", 30)
    assert {row["lots"]: row["profit"] for row in corn.at("2025-05-08 15:00").get("0002", "close-outs/")} == {
        10: "500.00",
        20: None,
    }


@pytest.mark.slow
def test_a_statement_downloads_as_a_stored_pdf_and_as_a_spreadsheet(matched):
    pdf, again = (matched.request("0002", "statement/pdf/?period=2025-05-08").getvalue() for _ in range(2))
    assert "999,500.00" in PdfReader(BytesIO(pdf)).pages[0].extract_text()
    assert pdf == again and Document.objects.filter(kind="statement").count() == 1
    sheet = CalamineWorkbook.from_filelike(
        BytesIO(matched.request("0002", "statement/xlsx/?period=2025-05").getvalue())
    )
    rows = sheet.get_sheet_by_index(0).to_python()
    assert next(row[5] for row in rows if row[1] == "Closing balance") == 999_500
    assert B1 in [row[3] for row in rows]


def test_a_reversed_deposit_can_be_entered_again(world):
    reference = world.deposit("0001", 100)["bank_reference"]
    world.post("DCE", "entries/E000001/reverse/", reason="It was 1,000")
    assert (
        world.post("DCE", "funds-requests/", **REQUEST | {"bank_reference": reference})["state"] == "pending"
    )
    assert world.funds("0001") == 0
