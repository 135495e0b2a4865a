"""A statement adds up by hand. D000001's invoice never comes, which costs 10,485 in fees and 57,715.60 of VAT."""

from decimal import Decimal
from io import BytesIO

import pytest
from django.template.loader import render_to_string
from pypdf import PdfReader

from tests.support.pages import signed_in
from tests.support.world import B1, S1, World, built_once

pytestmark = pytest.mark.django_db
ended = built_once(lambda: World("2025-05-08 09:00").with_corn().match_corn().at("2025-06-19 15:00"))


def summary(statement):
    return {one["kind"]: Decimal(one["amount"]) for one in statement["summary"]}


@pytest.mark.slow
def test_a_seller_sees_the_fees_and_vat_taken_from_its_retention(ended):
    may, june = (ended.get("0001", f"statement/?period=2025-{month}&account={S1}") for month in ("05", "06"))
    # The close of 30 May charged eleven days.
    assert (summary(may)["late_fee"], may["held_closing"]) == (Decimal("-3844.50"), "135955.50")
    assert summary(june) == {
        "late_fee": Decimal("-6640.50"),
        "vat_compensation": Decimal("-57715.60"),
        "storage": -720,
    }
    assert (june["total_opening"], june["held_closing"]) == (may["total_closing"], "0.00")


def test_a_buyer_sees_its_advance_and_the_whole_payment(ended):
    statement = ended.get("0002", f"statement/?period=2025-05&account={B1}")
    assert [(one["kind"], one["balance"]) for one in statement["held_lines"] if one["subject"] == "D000001"][
        -1
    ] == (
        "retention",
        "0.00",
    )
    assert summary(statement) == {
        "advance": 139_800,
        "late_fee": Decimal("3844.50"),
        "commission": -300,
        "proceeds": -559_200,
        "retention": -139_800,
    }


@pytest.mark.parametrize("whose", ["member=0001", "member=0002", f"account={S1}", f"account={B1}"])
@pytest.mark.parametrize("period", ["2025-05-12", "2025-05", "2025-06"])
def test_each_part_adds_up(ended, whose, period):
    statement = ended.get("DCE", f"statement/?period={period}&{whose}")
    for prefix, lines in (("", "lines"), ("held_", "held_lines"), ("total_", "summary")):
        moved = sum(Decimal(one["amount"]) for one in statement[lines])
        assert Decimal(statement[f"{prefix}opening"]) + moved == Decimal(statement[f"{prefix}closing"])


@pytest.mark.slow
def test_the_page_the_pdf_and_the_export_show_the_same(ended):
    query = f"?period=2025-06&account={S1}"
    pdf = PdfReader(BytesIO(ended.request("0001", f"statement/pdf/{query}").getvalue()))
    for text in (
        signed_in("0001").get(f"/statements/{query}").text,
        " ".join(page.extract_text() for page in pdf.pages),
        ended.request("0001", f"statement/csv/{query}").getvalue().decode(),
    ):
        assert all(figure in text.replace(",", "") for figure in ("57715.60", "6640.50", "135955.50"))


def test_a_statement_that_release_0_1_0_issued_is_drawn_without_the_new_parts(ended):
    facts = ended.get("0001", "statement/?period=2025-05") | {"holder": {"text": "Example", "values": {}}}
    old = {
        name: value for name, value in facts.items() if not name.startswith(("held_", "total_", "summary"))
    }
    drawn = render_to_string("documents/statement.html", old)
    assert drawn.count("<table") == render_to_string("documents/statement.html", facts).count("<table") - 2
