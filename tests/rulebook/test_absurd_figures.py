"""A figure with an absurd exponent or too many decimals is refused, and one that is stored does no harm."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from portal.web.fields import AmountField, LotsField, NumberField, PriceField, QuantityField
from rulebook import payments
from rulebook.contracts import rules_for
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.parameters import read_value, settable_names

ABSURD = ["1e-999999", "1e999999", "1e-20", "NaN", "sNaN", "Infinity"]


@pytest.mark.parametrize("raw", [*ABSURD, "0.0000001"])
def test_no_setting_takes_an_absurd_figure(raw):
    for name in settable_names():
        with pytest.raises(Refusal):
            read_value(name, raw)


def test_a_setting_has_as_many_decimals_as_its_kind_needs():
    assert read_value("commission", "0.01250") == Decimal("0.0125")
    assert read_value("late_invoice_daily_rate", "0.000125") == Decimal("0.000125")
    assert str(read_value("commission", "0e-999999")) == "0"
    with pytest.raises(Refusal, match="more than 4 decimals"):
        read_value("commission", "0.00001")


def test_settings_that_an_earlier_release_stored_still_work():
    stored = {"commission": "1e-999999", "tick": "1e-999999", "vat_rate": "0.123456789"}
    rules = rules_for("c2505", settings=stored)
    assert str(payments.commission(rules, 3).working[0].text) == "Commission: 0 × 30 t = 0.00"
    assert (rules.value("tick"), rules.value("vat_rate")) == (1, Decimal("0.123456789"))


@pytest.mark.parametrize("raw", ABSURD)
def test_no_field_takes_an_absurd_figure(raw):
    with pytest.raises(Refusal):
        Fields({"price": raw}).price("price")
    for field in (AmountField, LotsField, NumberField, PriceField, QuantityField):
        with pytest.raises(ValidationError):
            field().clean(raw)
