"""Files of deposits and withdrawals. Each row still waits for a colleague's approval."""

from collections.abc import Mapping
from typing import Any

from invoicing.funds.forms import RecordFunds
from portal.files import Column, Kind, Row
from portal.files.cells import read_amount
from portal.files.kinds import YUAN, YUAN_HINT
from portal.files.words import Choice, read_firm, read_label
from portal.uploads.by_form import MAX_BYTES, MAX_ROWS, ByForm
from portal.uploads.importers import register
from portal.web.actions import Action
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import to_fen


def _require_fen(values: Mapping[str, Any]) -> None:
    amount = values["amount"]
    if not amount:
        raise Refusal(Text("The amount must be above zero."), field="amount")
    if amount != to_fen(amount):
        raise Refusal(
            Text("“{value}” has more than {limit} decimals. Round it.", value=amount, limit=2), field="amount"
        )


DEPOSITS = Kind(
    name="deposits",
    title=Text("Deposits and withdrawals"),
    columns=(
        Column(
            "member",
            read_firm,
            ("会员号", "会员编号", "会员代码", "member number", "member code"),
            fallback_headers=("会员", "机构代码", "机构", "firm"),
            other_headers=("会员编码", "会员单位代码", "member no", "member id", "firm code"),
            hint=Text("The firm's code, like 0001."),
        ),
        Column(
            "amount",
            read_amount,
            ("金额", "发生额", "交易金额"),
            fallback_headers=("入金金额", "deposit amount"),
            other_headers=("发生金额", "转账金额", "到账金额", "出入金金额", "出入金额", "sum"),
            units=YUAN,
            adds_up=True,
            hint=YUAN_HINT,
        ),
        Column(
            "bank_reference",
            read_label,
            ("银行流水号", "交易流水号"),
            fallback_headers=("流水号", "凭证号", "reference", "ref"),
            other_headers=(
                "银行流水",
                "银行凭证号",
                "凭证编号",
                "回单编号",
                "bank ref",
                "reference no",
                "transaction id",
            ),
            free_text=True,
            hint=Text("Each counts once for a firm."),
        ),
        Column(
            "kind",
            # A bank's 借 and 贷 are refused: they depend on whose account it is.
            Choice({"deposit": ("deposit", "入金", "存入"), "withdrawal": ("withdrawal", "出金", "取出")}),
            ("出入金", "出入金类型", "出入金方向"),
            fallback_headers=(
                "类型",
                "类别",
                "业务类型",
                "交易类型",
                "方向",
                "借贷",
                "借贷标志",
                "type",
                "direction",
            ),
            other_headers=(
                "入金/出金",
                "出金/入金",
                "出入金标志",
                "资金方向",
                "收支",
                "收支类型",
                "收/付",
                "借贷方向",
                "deposit/withdrawal",
                "transaction type",
            ),
            optional=True,
            hint=Text("If empty, it is a deposit."),
        ),
    ),
    unique=("member", "bank_reference"),
    refuses_repeats=True,
    check=_require_fen,
    max_rows=MAX_ROWS,
    max_bytes=MAX_BYTES,
)


@register
class Deposits(ByForm):
    kind = DEPOSITS
    action = RecordFunds
    intro = Text("Each row takes effect when a colleague of the person who loads the file approves it.")
    # The service refuses a bank reference that it has had.
    adds_up = False

    @classmethod
    def data(cls, values: dict[str, Any]) -> dict[str, Any]:
        return {**values, "kind": values["kind"] or "deposit"}

    def meanings(self, row: Row, form: Action, result: Any) -> dict[str, Text]:
        return {"kind": Text("Deposit")}
