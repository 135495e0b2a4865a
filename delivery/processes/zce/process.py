"""Where ZCE's notice day plugs into the core."""

from datetime import date
from typing import Any

from django.db.models import QuerySet

from delivery.core import offers
from delivery.core.registry import Process, register
from delivery.models import Declaration, Delivery, NoticeAnswer
from delivery.processes.zce import notice_answers
from delivery.processes.zce.responses import WithdrawalOfTheRest
from portal.market.deadlines.shift import TRADING, Shift
from portal.models import Contract, User
from rulebook.contracts import ContractRules


@register
class NoticeDay(Process):
    def withdrawal(self, declaration: Declaration) -> WithdrawalOfTheRest | None:
        return WithdrawalOfTheRest() if declaration.takes_responses else None

    def lots_bound(self, account: str, side: str, contract: Contract) -> int:
        return offers.responded_lots(contract)[account, side]

    def owns(self, delivery: Delivery, rules: ContractRules) -> bool:
        return rules.has_rule("notice_deadline")

    def on_match(self, deliveries: list[Delivery], rules: ContractRules, counted_from: date) -> None:
        notice_answers.ask(deliveries, rules, counted_from)

    def notice_facts(
        self, deliveries: list[Delivery], rules: ContractRules, counted_from: date
    ) -> dict[int, dict[str, Any]]:
        facts = {"confirm_by": f"{notice_answers.notice_deadline(rules, counted_from):%Y-%m-%d %H:%M}"}
        return {one.pk: facts for one in deliveries}

    def parts(self, delivery: Delivery, user: User) -> QuerySet[NoticeAnswer]:
        return NoticeAnswer.objects.restrict(user).filter(delivery=delivery)

    def redate(self, shift: Shift) -> None:
        shift.follow(
            NoticeAnswer.objects.filter(state=NoticeAnswer.State.ASKED), "due_at", None, shift.by(TRADING)
        )
