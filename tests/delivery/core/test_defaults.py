import random
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db.models import Sum

from delivery.models import Default, Delivery
from invoicing.models import HOLDING, Leg
from portal.models import Document, Setting, member_of
from tests.support.world import B1, B2, B3, OTHER, S1, S2, S3, scan

# In `matched`, D000001 still needs 559,200 and D000002 needs 368,800; a lot's damages are 4,660.


def test_a_shortfall_falls_on_the_latest_match_and_the_rest_is_delivered(matched):
    matched.set_funds("0002", 928_000 - 20_000)
    matched.at("2025-05-12 15:00")
    # A defaulted lot frees 18,440, so 20,000 short is two lots.
    assert matched.holdings() == {B1: 30, B3: 18, S2: 2}
    assert (matched.moved("damages"), matched.moved("proceeds", subject="D000002")) == (
        9320,
        18 * 23_100 * 8 // 10,
    )
    assert matched.funds("0002") == 2 * 18_440 - 20_000
    assert matched.get("0001", "billings/D000002/")["amount"] == "415800.00"
    assert Document.objects.filter(kind="default_notice", subject="D000002").count() == 2
    assert all(matched.todos(party, "default") for party in ("0001", "0002", "DCE"))
    assert matched.audit() == []


def test_a_buyer_with_no_funds_defaults_on_everything_and_no_invoice_is_owed(matched):
    matched.set_funds("0002", 0)
    matched.at("2025-05-12 15:00")
    assert (matched.holdings(), matched.moved("damages"), matched.moved("proceeds")) == (
        {S1: 30, S2: 20},
        233_000,
        0,
    )
    assert set(Delivery.objects.values_list("state", flat=True)) == {"ended"}
    assert (matched.todos("0001", "pass_invoice"), matched.audit()) == ([], [])


def test_an_earmark_moves_the_shortfall_to_another_delivery(matched):
    matched.set_funds("0002", 928_000 - 20_000)
    matched.post("0002", "deliveries/D000002/earmark/", amount="368800")
    assert [todo.subject for todo in matched.todos("0002", "pay")] == ["D000001"]
    assert matched.at("2025-05-12 15:00").holdings() == {B1: 28, S1: 2, B3: 20}


def test_an_earmark_replaces_the_last_and_stays_within_the_debt_and_the_funds(matched):
    matched.set_funds("0002", 400_000)
    assert "368,800.00" in matched.refusal("0002", "deliveries/D000002/earmark/", amount="368800.01")
    assert "400,000.00" in matched.refusal("0002", "deliveries/D000001/earmark/", amount="400000.01")
    assert "Only 0002" in matched.refusal("0001", "deliveries/D000001/earmark/", amount="1")
    for amount in (300_000, 300_000, 100_000):
        matched.post("0002", "deliveries/D000001/earmark/", amount=amount)
        assert matched.funds("0002") == 400_000 - amount
    assert "Too late" in matched.at("2025-05-12 15:00").refusal(
        "0002", "deliveries/D000001/earmark/", amount="0"
    )


def test_the_forecast_warns_of_exactly_what_the_close_then_charges(matched, client):
    matched.set_funds("0002", 500_000)
    (forecast,) = matched.get("0002", "cash-due/")
    assert [bill["short"] for bill in forecast["bills"]] == ["59200.00", "368800.00"]
    assert (forecast["to_deposit"], forecast["cost"]) == ("428000.00", f"{(4 + 20) * 4660}.00")
    client.force_login(matched.user("desk", "0002", "member"))
    assert "Your funds fall short on 2025-05-12" in client.get("/").text
    assert 'class="uncovered"' in client.get("/cash/").text
    assert matched.at("2025-05-12 15:00").moved("damages") == Decimal(forecast["cost"])


def test_a_charge_beyond_the_funds_stays_as_a_debt_until_it_is_covered(corn):
    Setting.objects.create(exchange_id="DCE", name="margin_rate", value="0.05", since="2025-01-01")
    corn.match_corn().set_funds("0002", 0)
    corn.at("2025-05-12 15:00")
    assert (corn.moved("damages"), corn.funds("0002")) == (233_000, -233_000 + 58_250)
    assert [[todo.amount for todo in corn.todos(party, "debt")] for party in ("0002", "DCE")] == [
        [174_750]
    ] * 2
    corn.deposit("0002", 174_750)
    assert corn.todos("0002", "debt") == []


def test_an_invoice_for_more_than_was_delivered_is_void(matched):
    matched.invoice("D000002", 462_000)
    matched.set_funds("0002", 927_999)
    matched.at("2025-05-13 15:00")
    assert matched.moved("retention_release") == 0
    assert {todo.subject: todo.amount for todo in matched.todos("0001", "pass_invoice")}["D000002"] == 438_900


@pytest.fixture
def lpg(world):
    """Five lots worth 400,000, handed over on 05-12."""
    world.receipts(S1, "pg", "F1", 5, kind="factory")
    world.positions("2025-05-07", "pg2505", (S1, -5, "2025-03-03"), (B1, 5, "2025-03-03"))
    world.quotes("pg2505", 4000, "2025-05-08")
    world.deposit("0002", 400_000)
    world.declare(S1, "pg2505", "F1", 5)
    return world.at("2025-05-09 09:00")


def certify(world, account, valid_until="2026-01-01"):
    return world.post(
        member_of(account),
        "certificates/",
        account=account,
        product="pg",
        serial="L-1",
        valid_until=valid_until,
        file=scan(),
    )


def test_lpg_is_handed_over_when_both_certificates_are_in_by_half_past_two(lpg):
    assert [todo.amount for member in ("0001", "0002") for todo in lpg.todos(member, "certificate")] == [
        80_000,
        80_000,
    ]
    certify(lpg, S1)
    certify(lpg.at("2025-05-12 14:29"), B1)
    assert lpg.todos("0002", "certificate") == []
    assert (lpg.at("2025-05-12 15:00").holdings(), lpg.moved("proceeds")) == ({B1: 5}, 320_000)


@pytest.mark.parametrize("fault", ["late", "expired", "rejected"])
@pytest.mark.parametrize(("lacking", "other"), [(B1, S1), (S1, B1)])
def test_an_lpg_client_without_its_certificate_pays_the_other_twenty_per_cent(lpg, lacking, other, fault):
    certify(lpg, other)
    if fault == "expired":
        certify(lpg, lacking, "2025-05-11")
    elif fault == "rejected":
        lpg.post("DCE", f"certificates/{certify(lpg, lacking)['number']}/reject/", reason="Not for LPG")
    else:
        certify(lpg.at("2025-05-12 14:30"), lacking)
    assert lpg.todos(member_of(lacking), "certificate")
    lpg.at("2025-05-12 15:00")
    (paid,) = Leg.objects.filter(entry__kind="damages", amount__gt=0)
    assert (paid.account_id, paid.amount, lpg.holdings(), lpg.moved("proceeds"), lpg.audit()) == (
        other,
        80_000,
        {S1: 5},
        0,
        [],
    )


def test_two_lpg_clients_without_certificates_are_both_fined(lpg):
    assert (lpg.at("2025-05-12 15:00").moved("fine"), lpg.moved("damages")) == (160_000, 0)


def test_lpg_needs_certificates_in_one_off_delivery_too(world):
    world.receipts(S1, "pg", "F1", 5, kind="factory")
    world.positions("2025-05-07", "pg2505", (S1, -5, "2025-03-03"), (B1, 5, "2025-03-03"))
    world.quotes("pg2505", 4000)
    certify(world, S1)
    world.at("2025-05-28 09:00").post("0001", "contracts/pg2505/submit-receipts/")
    world.at("2025-05-30 15:00")
    assert list(Default.objects.values_list("cause", "buyer_at_fault", "amount")) == [
        ("no_certificate", True, 80_000)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_finished_delivery_leaves_nothing_in_the_holding_accounts(world, seed):
    """Random books, odd prices, short buyers and sellers, and invoices that are early, late or never given."""
    rng = random.Random(seed)
    Setting.objects.create(
        exchange_id="DCE",
        name="margin_rate",
        value=rng.choice(["0.0733", "0.2", "0.3117"]),
        since="2025-01-01",
    )
    sellers = {code: rng.randint(2, 9) for code in (S1, S2, S3)}
    cuts = [0, *sorted(rng.sample(range(1, sum(sellers.values())), 3)), sum(sellers.values())]
    buyers = [
        (code, cuts[n + 1] - cuts[n], f"2025-03-1{n}")
        for n, code in enumerate(rng.sample([B1, B2, B3, OTHER], 4))
    ]
    world.positions(
        "2025-05-07", "fb2505", *buyers, *((code, -lots, "2025-03-03") for code, lots in sellers.items())
    )
    world.quotes("fb2505", "1237.5")
    for n, (code, lots) in enumerate(sellers.items()):
        world.receipts(
            code,
            "fb",
            f"W{n % 2}",
            rng.choice([lots, lots - 1]),
            premium=Decimal(rng.randint(-9999, 9999)) / 1000,
        )
    world.declare(S1, "fb2505", "W0", 1)
    for member in ("0002", "0003"):
        world.deposit(member, Decimal(rng.randint(1, 9_000_000)) / 100)
    world.at("2025-05-20 09:00").post("0001", "contracts/fb2505/submit-receipts/")
    for day in (date(2025, 5, 23) + timedelta(days) for days in (0, 9, 30)):
        world.at(f"{day} 10:00")
        for billing in world.get("DCE", "billings/?state=open"):
            if rng.random() < 0.4:
                world.invoice(billing["number"], billing["amount"])
    world.at("2025-07-02 15:00")

    assert Delivery.objects.count() >= 4
    assert set(Delivery.objects.values_list("state", flat=True)) <= {"complete", "ended"}
    assert set(
        Leg.objects.filter(pot__in=HOLDING)
        .values_list("held_for", "pot")
        .annotate(total=Sum("amount"))
        .values_list("total", flat=True)
    ) == {0}
    assert not any("frozen" in holder for holder in world.holdings())
    assert world.audit() == []
