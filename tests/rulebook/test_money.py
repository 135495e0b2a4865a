import csv
from datetime import date, timedelta
from decimal import Decimal

import pytest

from rulebook import payments, prices
from rulebook.barred import forced_close_outs
from rulebook.calculators import calculate
from rulebook.contracts import rules_for
from rulebook.errors import Refusal
from rulebook.positions import Position, offset


def result(calculator, **inputs):
    return calculate({"calculator": calculator, "inputs": inputs}).result


def quote(day, settle, volume, turnover):
    return {"date": day, "settle": settle, "volume": volume, "turnover": turnover}


def test_all_twenty_published_one_off_prices_come_out_exactly(shared_data):
    def rows(name):
        return list(csv.DictReader((shared_data / name).read_text().splitlines()))

    published, days = rows("dce_delivery_prices.csv"), rows("dce_delivery_month_quotes.csv")
    assert len(published) == 20
    for row in published:
        quotes = [
            quote(q["date"], q["settle"], q["volume_lots"], q["turnover_yuan"])
            for q in days
            if q["contract"] == row["contract"]
        ]
        assert result("delivery_price", contract=row["contract"], quotes=quotes) == Decimal(
            row["last_day_settle"]
        ), row


def test_lpg_is_priced_on_the_ten_days_that_end_on_its_last_trading_day():
    # pg2505 ends on 05-27, so its period starts on 05-14.
    quotes = [
        quote(f"2025-05-{day}", price, 1, price * 20)
        for day, price in ((13, 9000), (14, 4000), (27, 4003), (28, 9000))
    ]
    worked = calculate({"calculator": "delivery_price", "inputs": {"contract": "pg2505", "quotes": quotes}})
    assert (worked.result, worked.assumed) == (4001, False)


def test_a_price_on_a_borrowed_period_is_marked_assumed():
    assert calculate(
        {
            "calculator": "delivery_price",
            "inputs": {"contract": "eg2505", "quotes": [quote("2025-05-27", 4000, 1, 40000)]},
        }
    ).assumed


@pytest.mark.parametrize(
    ("quotes", "cause"),
    [
        ([quote("2025-04-30", 2300, 1, 23000)], "no quote"),
        ([quote("2025-05-08", 2300, 1, 23000)] * 2, "same date"),
        ([quote("2025-05-08", 2300, 1, 0)], "volume and turnover"),
        ([quote("2025-05-08", 2300, 1, "2.3")], "Give it in yuan"),
        ([quote("2025-05-08", "NaN", 1, 1)], "settle"),
    ],
)
def test_quotes_that_give_no_price_are_refused(quotes, cause):
    with pytest.raises(Refusal, match=cause):
        result("delivery_price", contract="c2505", quotes=quotes)


@pytest.mark.parametrize(
    ("contract", "price", "lots", "value"),
    [
        ("jd2505", "3500", 1, "35000.00"),
        ("fb1911", "60.65", 2, "60650.00"),
        ("fb1912", "1300.5", 2, "26010.00"),
        ("lg2507", "800.5", 1, "72045.00"),
    ],
)
def test_contract_value(contract, price, lots, value):
    assert str(result("contract_value", contract=contract, price=price, lots=lots)) == value


@pytest.mark.parametrize(
    ("contract", "yuan"),
    [
        ("a2505", 40),
        ("c2505", 10),
        ("v2505", 10),
        ("i2505", 50),
        ("jd2505", 5),
        ("bb2505", 5),
        ("jm2505", 60),
    ],
)
def test_commission_on_one_lot(contract, yuan):
    assert payments.commission(rules_for(contract), 1).result == yuan


def test_the_first_payment_rounds_half_up():
    rules = rules_for("c2505", settings={"first_payment_share": "0.5"})
    assert payments.first_payment(rules, Decimal("0.05"), bonded=False).result == Decimal("0.03")


def test_bonded_price_and_premium():
    rules = rules_for("i2505", settings={"import_fees": "1", "import_duty_rate": "0"})
    assert prices.bonded_price(rules, Decimal(760)).result == Decimal("671.5")
    assert prices.bonded_premium(Decimal("37.5"), vat=Decimal("0.13"), duty=Decimal(0)).result == Decimal(
        "33.19"
    )


@pytest.mark.parametrize(
    ("days_late", "charge"),
    [(-3, "0.00"), (0, "0.00"), (1, "565.00"), (30, "16950.00"), (31, "146950.00"), (400, "146950.00")],
)
def test_a_late_invoice_costs_half_a_per_mille_a_day_and_after_thirty_days_the_vat(days_late, charge):
    delivered = str(date(2025, 5, 19) + timedelta(days_late))
    inputs = {
        "edition": "dce-amended",
        "payment": "1130000",
        "due": "2025-05-19",
        "vat_rate": "0.13",
        "bonded": False,
    }
    assert str(result("invoice_charges", delivered=delivered, **inputs)) == charge


@pytest.mark.parametrize(
    ("contract", "price", "premium", "due", "paid", "lots"),
    [
        ("v2201", "8462", "0", "4231000", "3554040", 20),
        ("v2201", "8462", "0", "4231000", "3554039.99", 21),
        ("v2201", "8462", "0", "4231000", "4231000", 0),
        ("v2201", "8462", "0", "4231000", "0", 100),
        # Each lot frees (2330 x 0.8 - 20) x 10 = 18,440.
        ("c2505", "2330", "-20", "462000", "443560", 1),
        ("c2505", "2330", "-20", "462000", "443559", 2),
        ("i2505", "760", "0", "22800000", "22799999", 100),
    ],
)
def test_a_buyers_default_lots_round_up_to_units_and_never_exceed_its_lots(
    contract, price, premium, due, paid, lots
):
    assert (
        result(
            "buyer_default_lots",
            edition="dce-amended",
            contract=contract,
            price=price,
            premium=premium,
            due=due,
            paid=paid,
        )
        == lots
    )


def test_barred_lots_meet_barred_lots_first_and_then_the_newest_units():
    def held(code, side, day, lots):
        return Position(code.zfill(12), side, date(2025, 3, day), lots)

    book = [
        held("1", "long", 1, 13),
        held("2", "long", 1, 17),
        held("3", "short", 3, 10),
        held("4", "short", 2, 10),
        held("4", "short", 9, 3),
        held("5", "short", 1, 7),
    ]
    # Coke moves in tens. Long, 1 has 3 odd lots and the individual 2 has 17; short, 4 has 3 and 5 has 7.
    closed = forced_close_outs(rules_for("j2505"), offset(book), {"2".zfill(12)})
    assert sum(one.lots for one in closed if one.buyer_barred and one.seller_barred) == 10
    assert [(one.seller[-1], one.lots) for one in closed if not one.seller_barred] == [("3", 10)]


@pytest.mark.parametrize(
    ("delivered", "charge"),
    [
        ("05-12", "0"),
        ("05-21", "0"),
        ("05-22", "3523.45"),
        ("05-26", "17617.25"),
        ("06-20", "105703.50"),
        ("06-21", "352345"),
    ],
)
def test_a_bonded_invoice_has_seven_trading_days_and_then_thirty_days(delivered, charge):
    inputs = {"edition": "dce-amended", "payment": "7046900", "due": "2025-05-12", "bonded": True}
    request = {"calculator": "invoice_charges", "inputs": {**inputs, "delivered": f"2025-{delivered}"}}
    assert calculate(request).result == Decimal(charge)


@pytest.mark.parametrize(
    ("contract", "price", "fees", "duty", "excise", "expected"),
    [
        ("i2505", "760", "1", "0", "0", "671.5"),
        ("i2505", "792", "1", "0", "0", "700"),
        ("l2505", "8000", "100", "0.065", "0", "6564"),
        ("eg2505", "4520", "0", "0.055", "835", "3000"),
    ],
)
def test_the_bonded_price_takes_off_fees_and_taxes_and_rounds_down(
    contract, price, fees, duty, excise, expected
):
    inputs = {"contract": contract, "price": price, "fees": fees, "vat_rate": "0.13", "duty_rate": duty}
    request = {"calculator": "bonded_price", "inputs": {**inputs, "consumption_tax": excise}}
    assert calculate(request).result == Decimal(expected)


def test_a_bonded_discount_rounds_as_a_premium_does():
    inputs = {"premium": "-37.5", "vat_rate": "0.13", "duty_rate": "0.02"}
    assert calculate({"calculator": "bonded_premium", "inputs": inputs}).result == Decimal("-32.54")
