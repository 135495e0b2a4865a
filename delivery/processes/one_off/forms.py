"""Handing in receipts: a table on the page, and a list in the API."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.models import Declaration
from delivery.processes.one_off import handing_in
from delivery.processes.one_off.handing_in import Choice, Selection
from portal.files.cells import read_trading_code, read_whole
from portal.files.words import read_label
from portal.models import Account, Contract
from portal.uploads.forms import RowsField
from portal.web.actions import Facts
from portal.web.fields import LotsField
from portal.web.transitions import TransitionForm
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.text import Text
from warehouses.goods.fields import known_stock, stock_key


class _Submit(TransitionForm):
    """What the page and the API share. They take different fields, so `form_of` cannot make one form."""

    transition = handing_in.submit
    model = Contract
    permission = transition.permission
    title = transition.title
    button = Text("Hand in")
    done = transition.done

    def choices(self) -> list[Choice]:
        return handing_in.choices(self.target, self.rules, self.user.party_id)

    def selections(self) -> list[Selection]:
        raise NotImplementedError

    def perform(self) -> Any:
        return handing_in.submit(self.target, by=self.user, selections=self.selections())


class SubmitTable(_Submit):
    intro = Text("The suggestion uses as few places as it can. Change any figure before you hand in.")
    template = "delivery/submit.html"
    confirm = True

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.offered = {
            f"{one.account.pk} {stock_key(one.stock) if one.stock else ''}": one for one in self.choices()
        }
        for name, one in self.offered.items():
            if one.stock:
                self.fields[name] = LotsField(required=False, initial=one.suggested)
                self.fields[name].widget.attrs["aria-label"] = name

    def prepare_page(self) -> None:
        super().prepare_page()
        if self.closed or any(one.stock for one in self.offered.values()):
            return
        self.closed = Text("Your clients have nothing left to hand in for this contract.")
        if self.offered:
            self.closed = Text(
                "Nothing can be handed in yet. These clients have no free receipts for this product: {accounts}.",
                accounts=", ".join(one.account.pk for one in self.offered.values()),
            )

    def rows(self) -> list[tuple[Choice, Any]]:
        return [(one, self[name] if one.stock else None) for name, one in self.offered.items()]

    def about(self) -> Facts:
        due_at = self.rules.moment(self.rules.timetable.submission_day)
        return [(_("Contract"), self.target.code), (_("Due"), due_at)]

    def selections(self) -> list[Selection]:
        return [
            Selection(one.account, one.stock, self.cleaned_data[name])
            for name, one in self.offered.items()
            if one.stock and self.cleaned_data[name]
        ]

    def consequences(self, result: list[Declaration]) -> Facts:
        rows: list[tuple[Any, Any]] = [
            (one.account, Text("{lots} lots at {place}", lots=one.lots, place=one.stock.label))
            for one in result
        ]
        missing = handing_in.owed_lots(self.target, self.user.party_id).total()
        return [*rows, (_("Lots still missing"), missing)]

    def destination(self, result: list[Declaration]) -> str:
        return reverse("declarations")


class SubmitList(_Submit):
    receipts = RowsField(
        label=_("Receipts"),
        required=False,
        help_text=_(
            "Objects with account, place and lots. Without this field, the suggested selection is handed in."
        ),
    )

    def selections(self) -> list[Selection]:
        if "receipts" not in self.data:
            return [
                Selection(one.account, one.stock, one.suggested)
                for one in self.choices()
                if one.stock and one.suggested
            ]
        rows = Fields(self.cleaned_data).rows("receipts", [])
        codes = [_cell(row, "account", read_trading_code) for row in rows]
        accounts = Account.objects.restrict(self.user).select_related("client").in_bulk(codes)
        for code in codes:
            if code not in accounts:
                raise Refusal(Text("{account} is not one of your clients.", account=code), field="receipts")
        places = [_cell(row, "place", read_label) for row in rows]
        stocks = {place: known_stock(place) for place in set(places)}
        return [
            Selection(accounts[code], stocks[place], _cell(row, "lots", partial(read_whole, least=1)))
            for row, code, place in zip(rows, codes, places, strict=True)
        ]


def _cell(row: Fields, name: str, read: Callable[[object], Any]) -> Any:
    try:
        return read(row.data.get(name))
    except Refusal as refusal:
        raise Refusal(refusal.text, field=f"{row.path}.{name}") from None
