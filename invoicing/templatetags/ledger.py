"""The long tables of money, and labels for the codes in them."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from html import escape
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from invoicing.models import Kind, Pot
from portal.formatting import figure, money
from portal.models import Side
from portal.web.cells import row

register = template.Library()
register.filter("pot_label", lambda code: Pot(code).label)


@register.filter
def kind_label(line: dict[str, Any]) -> str:
    """Name a line's kind. The ledger names a payment as its seller sees it, so the buyer gets other words."""
    if line["kind"] in (Kind.PROCEEDS, Kind.RETENTION) and Decimal(line["amount"]) < 0:
        return (
            _("Paid to the seller")
            if line["kind"] == Kind.PROCEEDS
            else _("Paid into the seller's retention")
        )
    return str(Kind(line["kind"]).label)


@register.filter
def movement_rows(lines: list[dict[str, Any]]) -> str:
    # One translation for each kind and direction, however many lines there are.
    def key(line: dict[str, Any]) -> tuple[str, bool]:
        return line["kind"], Decimal(line["amount"]) < 0

    kinds = {code: kind_label(line) for code, line in {key(one): one for one in lines}.items()}
    return SafeString(
        "".join(
            row(
                (one["day"], kinds[key(one)], one["subject"], one["account"] or ""),
                (money(one["amount"]), money(one["balance"])),
            )
            for one in lines
        )
    )


@register.filter
def close_out_rows(close_outs: Iterable[dict[str, Any]]) -> str:
    sides = {code: str(label) for code, label in Side.choices}
    return SafeString(
        "".join(
            row(
                (one["day"], one["account"], one["contract"], sides[one["side"]]),
                (*(figure(one[name]) for name in ("lots", "price", "previous_price")), money(one["profit"])),
            )
            for one in close_outs
        )
    )


@register.filter
def member_rows(members: Iterable[dict[str, Any]], day: date) -> str:
    """Draw each member's funds, with a link to its statement of that month."""
    address = f"{reverse('statement')}?period={day:%Y-%m}&amp;member="
    in_debt = format_html(' <span class="status failed">{}</span>', _("In debt"))

    def name(member: str, funds: Any) -> str:
        return SafeString(
            f'<a href="{address}{escape(member)}">{escape(member)}</a>{in_debt if funds < 0 else ""}'
        )

    return SafeString("".join(row([name(**one)], [money(one["funds"])]) for one in members))
