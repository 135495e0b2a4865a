"""A statement as a spreadsheet."""

from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext as _

from invoicing.models import Pot
from invoicing.statements.statements import Statement
from invoicing.templatetags.ledger import kind_label
from portal.models import Side
from portal.web.spreadsheets import spreadsheet
from rulebook.text import Text

Rows = list[list[Any]]


def _balance(label: Any, amount: Any) -> list[Any]:
    return [None, label, None, None, None, amount]


def _movements(lines: list[dict[str, Any]], opening: list[Any], closing: list[Any]) -> Rows:
    return [
        [_("Day"), _("Kind"), _("Subject"), _("Client"), _("Amount (yuan)"), _("Balance (yuan)")],
        opening,
        *(
            [one["day"], kind_label(one), one["subject"], one["account"], one["amount"], one["balance"]]
            for one in lines
        ),
        closing,
    ]


def _close_outs(facts: dict[str, Any]) -> Rows:
    return [
        [
            _("Day"),
            _("Client"),
            _("Contract"),
            _("Side"),
            _("Lots"),
            _("Price"),
            _("Previous settlement"),
            _("Profit or loss (yuan)"),
        ],
        *(list({**row, "side": Side(row["side"]).label}.values()) for row in facts["close_outs"]),
        [_("Total"), *[None] * 6, facts["close_out_profit"]],
    ]


def statement_sheet(chosen: Statement, form: str) -> FileResponse:
    facts = chosen.facts()
    rows: Rows = [
        [
            chosen.title,
            facts["account"] or facts["member"],
            Text.from_json(facts["holder"]),
            chosen.first,
            chosen.last,
        ],
        *_movements(
            facts["lines"],
            _balance(_("Opening balance"), facts["opening"]),
            _balance(_("Closing balance"), facts["closing"]),
        ),
        [],
        *(_balance(Pot(one["pot"]).label, one["amount"]) for one in facts["held"]),
    ]
    held: Rows = [
        [_("Into and out of what the exchange holds")],
        *_movements(
            facts["held_lines"],
            _balance(_("Held at the start"), facts["held_opening"]),
            _balance(_("Held at the end"), facts["held_closing"]),
        ),
    ]
    together: Rows = [
        [_("Funds and money held, together")],
        _balance(_("Total at the start"), facts["total_opening"]),
        *([None, kind_label(one), None, None, one["amount"]] for one in facts["summary"]),
        _balance(_("Total at the end"), facts["total_closing"]),
    ]
    headings = [0, 1]
    for section in (_close_outs(facts), held, together):
        headings.append(len(rows) + 1)
        rows += [[], *section]
    return spreadsheet(form, chosen.name, rows, heading_rows=headings)
