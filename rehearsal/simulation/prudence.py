"""One member that deposits just what Cash due says, and so must never default for want of funds."""

from decimal import Decimal
from itertools import count

from delivery.models import Default
from rehearsal.simulation.calls import Api, Request

MEMBER = "0004"


class PrudentMember:
    def __init__(self, api: Api) -> None:
        self.api = api
        self.references = count(1)

    def deposit(self) -> None:
        api = self.api
        for due in api.get(api.users_of(MEMBER)[0], "cash-due/"):
            if Decimal(due["to_deposit"]):
                clerk, colleague, *_ = api.users_of(due["exchange"])
                data = {"member": MEMBER, "kind": "deposit", "amount": due["to_deposit"]}
                data["bank_reference"] = f"Cash due {next(self.references)}"
                entered = api.insist(Request(clerk, "funds-requests/", data=data))
                api.insist(Request(colleague, "funds-requests/{number}/approve/", entered["number"]))

    def require_no_default(self) -> None:
        short = Default.objects.filter(buyer__member=MEMBER, buyer_at_fault=True, cause=Default.Cause.SHORT)
        if default := short.first():
            raise self.api.failure(
                f"member {MEMBER} deposited what Cash due said", f"{default.subject}: {default.summary}"
            )
