"""Files of declarations and of intents."""

from collections.abc import Iterable, Sequence
from typing import Any

from delivery.core import intents, offers
from delivery.core.forms import FileIntent
from delivery.models import Declaration, Intent
from delivery.processes.rolling.forms import Declare
from portal.approvals import gate
from portal.core import clock, hours
from portal.files import Kind, Problem, Row
from portal.files.kinds import CONTRACT, account_column, lots_column
from portal.models import Approval, Contract, Upload, User
from portal.uploads.by_form import MAX_BYTES, ByForm
from portal.uploads.importers import CHANGED, NEW, NOT_GIVEN, SAME, Line, line_of, register
from portal.web.actions import Action
from rulebook.matching import Stock
from rulebook.positions import LONG
from rulebook.text import Text
from warehouses.goods.columns import (
    BONDED,
    PLACE,
    bonded_column,
    customs_status,
    place_column,
    stock_of,
)
from warehouses.goods.fields import stock_key

# These race a deadline, so they never wait in a queue, and are few enough to load while their sender waits.
_MAX_URGENT_ROWS = 500
_ACCOUNT = account_column(
    "account", "客户", "client", other=("买方交易编码", "卖方交易编码", "买方", "卖方", "buyer", "seller")
)
_FIRST = (
    "第一意向",
    "意向一",
    "意向1",
    "首选",
    "第一选择",
    "第一志愿",
    "第1意向",
    "first choice",
    "1st choice",
    "choice 1",
    "preferred",
)
_SECOND = (
    "第二意向",
    "意向二",
    "意向2",
    "备选",
    "次选",
    "备用",
    "第二选择",
    "第二志愿",
    "第2意向",
    "second choice",
    "2nd choice",
    "choice 2",
    "alternative",
    "backup",
)
_PLACES = ("", "仓库", "库", "交割库", "交割仓库", "仓库代码", "地点", "place", "warehouse")
_BONDED = ("是否保税", "保税", "仓库是否保税", "保税标志", "bonded")


def _each(ranks: tuple[str, ...], subjects: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(rank + subject for rank in ranks for subject in subjects)


DECLARATIONS = Kind(
    name="declarations",
    title=Text("Declarations"),
    columns=(_ACCOUNT, CONTRACT, PLACE, lots_column("申报手数", "申报数量", "交割手数", "交割数量"), BONDED),
    max_rows=_MAX_URGENT_ROWS,
    max_bytes=MAX_BYTES,
)
INTENTS = Kind(
    name="intents",
    title=Text("Intents"),
    columns=(
        _ACCOUNT,
        CONTRACT,
        place_column(
            "first",
            "第一意向",
            "第一意向仓库",
            "意向一",
            "first intent",
            vaguer=("意向仓库", "交割库", "仓库", "place"),
            other=(
                *_each(_FIRST, _PLACES),
                "意向仓库一",
                "意向仓库1",
                "第一仓库",
                "交割仓库",
                "first place",
                "first warehouse",
                "warehouse",
            ),
            optional=True,
        ),
        place_column(
            "second",
            "第二意向",
            "第二意向仓库",
            "意向二",
            "second intent",
            other=(
                *_each(_SECOND, _PLACES),
                "意向仓库二",
                "意向仓库2",
                "第二仓库",
                "second place",
                "second warehouse",
            ),
            optional=True,
        ),
        lots_column(
            "意向手数", "意向数量", optional=True, hint=Text("Leave empty for the whole net long position.")
        ),
        bonded_column("first_bonded", "第一意向是否保税", "第一意向保税", other=_each(_FIRST, _BONDED)),
        bonded_column("second_bonded", "第二意向是否保税", "第二意向保税", other=_each(_SECOND, _BONDED)),
    ),
    unique=("contract", "account"),
    max_rows=_MAX_URGENT_ROWS,
    max_bytes=MAX_BYTES,
)


class _ForPositions(ByForm):
    immediate_rows = None

    def exchange(self, form: Action) -> str:
        return str(form.cleaned_data["contract"].exchange_id)


@register
class Declarations(_ForPositions):
    kind = DECLARATIONS
    action = Declare
    intro = Text(
        "Loading the file declares every row and freezes its receipts. Checking it does not meet the deadline."
    )
    about = ("account", "contract", "place")

    @classmethod
    def data(cls, values: dict[str, Any]) -> dict[str, Any]:
        return {**values, "place": stock_key(stock_of(values, "place", "bonded")), "bonded": None}

    @classmethod
    def records(cls, upload: Upload, lines: Sequence[Line]) -> Iterable[Sequence[Any]]:
        rows = Declaration.objects.filter(
            account__in={line["account"] for line in lines}, day__gte=clock.today()
        )
        return (
            (account, contract, stock_key(Stock(place, bonded)))
            for account, contract, place, bonded in rows.values_list(*cls.about, "bonded")
        )

    @classmethod
    def held(cls, upload: Upload, lines: Sequence[Line]) -> Sequence[Any]:
        """Add today's date, so that a preview made for yesterday's match is stale."""
        today = clock.today()
        return [(*held, today) for held in super().held(upload, lines)]

    def meanings(self, row: Row, form: Action, result: Any) -> dict[str, Text]:
        return {"bonded": customs_status(form.cleaned_data["place"].bonded)}

    def check(self) -> None:
        """Try the rows together first, as if all were approved, because a waiting request freezes nothing."""
        if gate.is_required(self.by, Approval.Matter.DECLARATIONS):
            with gate.trial():
                super().check()
            if self.problems:
                return
            self.lines.clear()
        super().check()

    @classmethod
    def warning(cls, user: User) -> Text | None:
        if not gate.is_required(user, Approval.Matter.DECLARATIONS):
            return None
        return Text(
            "Each row is declared only when a second user of your firm approves it, before the deadline."
        )


@register
class Intents(_ForPositions):
    kind = INTENTS
    action = FileIntent
    intro = Text(
        "Each row replaces that client's earlier intent. Checking the file does not meet the deadline."
    )
    adds_up = False

    @classmethod
    def data(cls, values: dict[str, Any]) -> dict[str, Any]:
        named = [name for name in ("first", "second") if values[name]]
        return values | {name: stock_key(stock_of(values, name, f"{name}_bonded")) for name in named}

    @classmethod
    def held(cls, upload: Upload, lines: Sequence[Line]) -> Sequence[Any]:
        """Give each row's match, the intent that it would replace, and what "all" lots come to."""
        found = {}
        for contract in Contract.objects.filter(pk__in={line["contract"] for line in lines}):
            moment = hours.current(contract.exchange_id)
            day = intents.intent_day(moment.rulebook.of(contract), moment)
            filed = {one.account_id: _terms(one) for one in offers.filed_intents(contract, day)}
            net = offers.net_at_member(upload.party_id, contract, day, LONG)
            for line in (line for line in lines if line["contract"] == contract.pk):
                code = line["account"]
                found[contract.pk, code] = (day, filed.get(code), None if line["lots"] else net.get(code))
        return [found.get((line["contract"], line["account"])) for line in lines]

    def repeats(self) -> list[Problem]:
        """Warn of no repeats: an intent that is filed again counts once, and its line says so."""
        return []

    def line(self, row: Row, form: Action, result: Intent, held: Any) -> Line:
        _, old, whole = held
        meanings = {
            "first": Text("Any place"),
            "second": NOT_GIVEN,
            "lots": Text("All: 1 lot") if whole == 1 else Text("All: {lots} lots", lots=whole),
            "first_bonded": customs_status(result.first_bonded) if result.first else NOT_GIVEN,
            "second_bonded": customs_status(result.second_bonded) if result.second else NOT_GIVEN,
        }
        effect = SAME if old == _terms(result) else CHANGED if old else NEW
        url = form.destination(result)
        return line_of(row, meanings=meanings, effect=effect, number=result.number, url=url)


def _terms(intent: Intent) -> tuple[Stock | None, Stock | None, int | None]:
    return intent.first, intent.second, intent.lots
