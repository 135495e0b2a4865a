"""Each of DCE's editions cites the article of its own text that holds for the product."""

from decimal import Decimal

import pytest

from rulebook import prices
from rulebook.contracts import rules_for


@pytest.mark.parametrize(
    ("edition", "products", "invoice", "first_payment"),
    [
        ("dce-amended", "l v pp", "Delivery 25", "Delivery 24"),
        ("dce-amended", "c i lh", "Delivery 15", "Delivery 16"),
        ("dce-prior", "l v pp", "old Delivery 54", "old Delivery 53"),
        ("dce-prior", "c i pg", "old Delivery 31", "old Delivery 34"),
        ("dce-prior", "lh", "Live Hog 19", "Live Hog 19"),
        ("dce-prior", "bb lg", "Product rules 17", "Product rules 17"),
        ("dce-2013", "p l v j jm i jd fb bb", "DCE 2013 53", "DCE 2013 54"),
        ("dce-2013", "a b m y c", "DCE 2013 39", "DCE 2013 42"),
    ],
)
def test_the_invoice_days_and_the_first_payment(edition, products, invoice, first_payment):
    for product in products.split():
        rules = rules_for(f"{product}2505", edition)
        cited = [rules.parameter(name).article for name in ("invoice_trading_days", "first_payment_share")]
        assert cited == [invoice, first_payment], product


def test_the_goods_of_an_efp_in_2013():
    goods = {name: rules_for(f"{name}2505", "dce-2013").parameter("efp_goods") for name in ("c", "jd", "lh")}
    assert {name: (one.value, one.article) for name, one in goods.items()} == {
        "c": (["receipts", "other"], "DCE 2013 7"),
        "jd": (["other"], "DCE 2013 7"),
        "lh": (["other"], "Live Hog 18"),
    }


@pytest.mark.parametrize(
    ("edition", "product", "process", "article"),
    [
        ("dce-amended", "c", "rolling", "Clearing 60"),
        ("dce-prior", "i", "lading", "Clearing 60"),
        ("dce-prior", "v", "one-off", "Clearing 60"),
        ("dce-2013", "c", "rolling", "DCE 2013 37"),
        ("dce-2013", "c", "one-off", "DCE 2013 44"),
        ("dce-2013", "v", "one-off", "DCE 2013 49"),
        ("dce-2013", "i", "lading", "DCE 2013 20"),
        ("dce-2013", "i", "one-off", "DCE 2013 49"),
    ],
)
def test_the_delivery_price(edition, product, process, article):
    rules = rules_for(f"{product}2505", edition).within(process)
    day, settle = rules.timetable.last_trading_day, Decimal(1000)
    if process == "one-off":
        price = prices.one_off_price(
            rules, [prices.Quote(day, settle, 1, settle * rules.value("multiplier"))]
        )
    else:
        price = prices.rolling_price(rules, day, settle)
    assert {line.article for line in price.working if line.article} == {article}
