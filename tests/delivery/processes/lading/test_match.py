from decimal import Decimal

import pytest

from portal.core import documents
from portal.models import Contract, Document
from tests.support.port import LADING, NOTICE, Port
from tests.support.world import B1, B2, S1, S2, S3


def problem(answer):
    return answer["errors"][0]["message"]


@pytest.fixture
def port(db):
    port = Port()
    yield port
    assert port.audit() == []


def test_applications_keep_to_their_days_units_ports_and_positions(port):
    assert port.at("2025-04-21 09:01").todos("0002", "may_lading_intend")
    assert "units of 100 lots" in problem(port.intend(lots=50))
    assert "holds 100 lots" in problem(port.intend(lots=200))
    assert "not a designated port" in problem(port.intend(place="W1"))
    first = port.intend()["number"]
    assert "has applied for 100" in problem(port.intend(place="P2"))
    assert "No buyer's intent" in problem(port.answer()) and port.get(None, "public/lading-intents/") == []
    port.act("0002", f"lading-intents/{first}/withdraw")
    second = port.intend(place="P2")["number"]

    port.at("2025-04-22 09:00").refused("0002", f"lading-intents/{second}/withdraw")
    assert [(row["place"], row["lots"]) for row in port.get(None, "public/lading-intents/")] == [("P2", 100)]
    assert "from 2025-04-15 to 2025-04-21" in problem(port.intend()) and port.todos(
        "0001", "may_lading_answer"
    )
    assert "at most two" in problem(port.answer(place="P2", preferred_buyers=f"{B1}, {B2}, {S2}"))
    assert "Too late" in problem(port.at("2025-04-22 14:00").answer(place="P2"))
    assert port.at("2025-04-22 15:00").row(f"lading-intents/{second}")["state"] == "unmatched"
    Contract.objects.update(edition="dce-amended")
    assert "no bill-of-lading delivery" in problem(port.intend())


def test_the_match_closes_positions_takes_margins_and_exchanges_contacts(port):
    held = (
        (S1, -100, "2025-03-04"),
        (S2, -100, "2025-03-04"),
        (S3, -100, "2025-03-04"),
        (B1, 200, "2025-03-03"),
        (B2, 100, "2025-03-03"),
    )
    port.positions("2025-04-21", "i2505", *held)
    port.intend(B1, "P1", contact="One")
    port.intend(B2, "P1", contact="Two")
    port.intend(B1, "P2", contact="Three")
    port.at("2025-04-22 09:00").answer(S1, "P1", second_place="P2", preferred_buyers=B2)
    port.answer(S2, "P1", contact="Four")
    port.at("2025-04-22 15:00")
    assert port.pairs() == [(B1, S2, "P1", 100), (B2, S1, "P1", 100)]
    assert sorted((row["account"], row["lots"]) for row in port.get("DCE", "positions/")) == [
        (S3, 100),
        (B1, 100),
    ]
    assert [port.moved(kind) for kind in ("advance", "delivery_margin", "commission")] == [
        1_800_000,
        1_800_000,
        20_000,
    ]
    row = port.row(LADING, "0001")
    assert (row["buyer_contact"], row["seller_contact"]) == ("One", "Four")
    assert "not known until" in port.refused("0002", "deliveries/D000001/earmark", amount="1")
    assert [bill["estimate"] for bill in port.get("0002", "cash-due/")[0]["bills"]] == [True, True]


def test_the_notice_has_its_days_and_both_sides_are_topped_up_three_days_after_it(port):
    port.matched()
    assert "by the close of 2025-04-22" in port.cannot(
        "0001", "notice", **NOTICE | {"arrival_day": "2025-04-25"}
    )
    assert "postponement" in port.cannot("0001", "notice", **NOTICE | {"arrival_day": "2025-05-09"})
    assert "brand" in port.cannot("0001", "notice", **NOTICE | {"brand": ""})
    assert "import_fees" in port.cannot("0001", "notice", **NOTICE, bonded=True)
    port.cannot("0002", "notice", **NOTICE)
    port.do("0001", "notice", **NOTICE)
    assert "full weight is 10,638 t" in str(port.todos("0002", "lading_open")[0].title)
    assert [todo.amount for todo in port.todos("0001", "top_up")] == [900_000]
    assert "10 hours" in port.at("2025-04-27 23:00").cannot("0001", "call", unloading_at="2025-04-28 08:00")
    port.do("0001", "call", unloading_at="2025-04-28 09:00")
    assert "begins at" in port.cannot("0001", "weigh", wet_tonnes="10700")
    assert port.at("2025-04-28 14:00").moved("margin_call") == 0
    assert port.at("2025-04-28 15:00").moved("margin_call") == 1_800_000 and not port.todos("0001", "top_up")


def test_a_seller_that_sends_no_notice_is_topped_up_after_the_last_date_and_then_defaults(port):
    # Three days after 04-28 falls in the May holiday.
    assert port.matched().at("2025-04-30 16:00").moved("margin_call") == 0
    assert port.at("2025-05-06 16:00").moved("margin_call") == 1_800_000 and port.todos("DCE", "find-fault")
    assert port.at("2025-05-08 16:00").paid() == (0, 1_800_000, 0, 0)
    assert port.funds("0002") == 10_000_000 + 900_000 - 5_000 + 1_800_000
    assert (port.row(LADING)["state"], port.row("deliveries/D000001")["state"]) == ("ended", "ended")


def test_in_2013_the_unit_is_forty_thousand_tonnes_with_no_brand_and_no_bond(db):
    port = Port("dce-2013", 400)
    assert "units of 400 lots" in problem(port.intend(lots=100))
    assert "in bond" in port.matched().cannot("0001", "notice", **NOTICE, bonded=True)
    port.unloading(brand="")
    assert any(
        "full weight is 42,553 t" in event["text"]
        for event in port.get("0001", "audit-events/?subject=BL000001")
    )
    port.do("0001", "weigh", wet_tonnes="42553")
    port.inspect()
    port.do("0001", "cleared", declaration="C-1")
    # 42,553 × 92% is 39,149 t.
    assert port.hand_over().at("2025-04-29 16:00").paid() == (39_149 * 900 * 8 // 10, 0, 0, 0)
    assert port.row("billings/D000001")["due_day"] == "2025-05-13"


def test_bonded_goods_are_paid_in_full_at_the_bonded_price_with_their_statements(port):
    port.setting("i", "import_fees", "1")
    port.setting("i", "import_duty_rate", "0")
    port.matched().unloading(bonded=True).check(iron="62").hand_over()
    # (900 − 1) ÷ 1.13 is 795.5 in ticks, and the premiums of 15 + 15 are 26.55 net of tax.
    assert port.at("2025-04-29 16:00").paid() == (9_844 * Decimal("822.05"), 0, 0, 0)
    assert {row["leg"]: row["due_day"] for row in port.get("DCE", "billings/")} == {
        "to_exchange": "2025-04-29",
        "from_exchange": "2025-05-13",
    }
    port.do("0002", "customs-statement")
    port.cannot("0002", "customs-statement")
    statements = Document.objects.filter(kind="bonded_statement")
    assert sorted(one.party_id for one in statements) == ["0001", "0002", "0002"]
    assert all(
        "9,844" in html and "Bill of lading delivery" in html for html in map(documents.html_of, statements)
    )
    assert port.at("2025-05-13 16:00").moved("withholding") == Decimal("404613.01")
