"""A buyer's response, and the opt-out from the last day's offset."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from delivery.core import declarations, offers, stakes
from delivery.models import Declaration, Response
from delivery.processes.zce import opt_outs, public, responses
from portal.core import clock, market
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.models import User
from portal.web.actions import Facts
from portal.web.cases import NewCase
from portal.web.fields import (
    AccountField,
    ContractField,
    LotsField,
    NumberedField,
    offer,
    offer_holders,
    refreshing_select,
)
from rulebook.positions import LONG
from rulebook.text import Text


class _IntentionField(NumberedField):
    """Any member's intention, once it is published. One that is all taken is left for the service to refuse."""

    def restrict(self, user: User) -> None:
        self.queryset = public.published_intentions()


class Respond(NewCase):
    title = Text("Respond")
    done = Text("The lots are yours, and are matched at the close.")
    permission = Permission.DECLARE
    service = responses.respond
    confirm = True

    declaration = _IntentionField(Declaration, _("Intention"), widget=refreshing_select())
    account = AccountField(widget=refreshing_select())
    lots = LotsField(label=_("Lots"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["declaration"].error_messages["invalid_choice"] = _("“%(value)s” is not on offer now.")

    def prepare_page(self) -> None:
        in_time = public.still_taking_responses(public.intentions(), clock.now())
        rows = {one.number: one for one in in_time.order_by("pk")}
        choices = [
            (
                number,
                Text(
                    "{number} · {contract} · {lots} lots at {place}",
                    number=number,
                    contract=one.contract_id,
                    lots=one.left,
                    place=one.stock.label,
                ),
            )
            for number, one in rows.items()
        ]
        if not rows and not self.is_bound:
            self.closed = (
                Text("Today's time for responses has ended.")
                if public.intentions().exists()
                else Text("No seller's intention is open just now.")
            )
        chosen = rows.get(offer(self, "declaration", choices))
        longs = offers.net_at_member(self.user.party_id, chosen.contract, chosen.day, LONG) if chosen else {}
        account = offer_holders(self, longs)
        if chosen and account:
            unbound = longs[account] - declarations.lots_bound(account, LONG, chosen.contract)
            self.initial["lots"] = max(min(responses.lots_left(chosen), unbound), 0)
        elif chosen and not longs:
            self.fields["account"].help_text = _("None of your clients is net long in this contract.")

    def consequences(self, result: Response) -> Facts:
        offered = result.declaration
        rules = Rulebook(offered.day).of(offered.contract)
        price = stakes.last_price(offered.contract, offered.day)
        binding = Text(
            "A response cannot be taken back. The payment is due at {time}. Lots that are not paid for default, "
            "and cost {cost}.",
            time=rules.payment_time(rules.handover_day(offered.process, offered.day)),
            cost=stakes.estimate(rules, "damages_share", price, result.lots)[0],
        )
        goods = [(_("Goods"), line.text) for line in offered.goods or ()]
        return [*result.facts(), *goods, (_("What happens next"), binding)]


class FileOptOut(NewCase):
    title = Text("Opt out of the offset")
    done = Text("Both the long and the short lots will be delivered.")
    intro = Text(
        "At the last close, a client's long and short lots at one member offset, unless it opts out."
    )
    permission = Permission.DECLARE
    service = opt_outs.opt_out

    contract = ContractField()
    account = AccountField()

    def prepare_page(self) -> None:
        rulebook = Rulebook(clock.today())
        now = clock.now()
        codes = [
            one.code
            for one in market.contracts_in_delivery(rulebook.day)
            if rulebook.of(one).has_rule("offset_opt_out")
            and rulebook.of(one).timetable.last_trading_day == rulebook.business_day(one.exchange_id, now)
        ]
        offer(self, "contract", [(code, code) for code in codes])
        if not codes:
            self.closed = Text("No contract that allows this has its last close next.")
