"""What the pages of the choice after a default, and of the bidding, narrow and show."""

from django.utils.translation import gettext_lazy as _

from delivery.models import Bid, Remedy
from delivery.processes.auctions import bidding, choices
from portal.core import slips
from portal.models import AuditEvent, QueriedFigure
from portal.web.actions import Facts
from portal.web.fields import offer
from portal.web.transitions import TransitionForm, form_for
from rulebook import payments
from rulebook.text import Text, trimmed
from warehouses.goods import stock
from warehouses.goods.fields import hide, stock_key


@form_for(choices.choose)
class Choose(TransitionForm):
    def costs(self) -> Facts:
        yield _("If you go on"), choices.if_going_on(self.target, self.rules)

    def consequences(self, result: Remedy) -> Facts:
        event = AuditEvent.objects.filter(subject=result.number).latest("pk")
        return [*result.facts()[:4], (_("Effect"), event.text)]


@form_for(bidding.join)
class Join(TransitionForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        auction = self.target
        accounts = self.fields["account"].queryset  # type: ignore[attr-defined]
        sides = bidding.sides(auction)
        clients = [one for one in accounts if not (one.client.is_individual or one.client_id in sides)]
        free = stock.free_lots([one.pk for one in clients], auction.contract.product)
        if not auction.selling:
            clients = [one for one in clients if any(not held.bonded for held in free[one.pk])]
        if not (clients or self.closed):
            self.closed = Text(
                "None of your clients can take part. Individuals and the sides of the default cannot, and a seller "
                "needs free duty-paid receipts."
            )
        account = offer(self, "account", [(one.pk, one) for one in clients])
        self.fields["lots"].help_text = str(Text("At most {lots} lots.", lots=auction.lots))
        self.fields["place"].required = True
        places = [
            (stock_key(one), Text("{lots} lots at {place}", lots=lots, place=one.label))
            for one, lots in sorted(free.get(account, {}).items())
            if not one.bonded
        ]
        offer(self, "place", places)
        hide(self, place=auction.selling)


@form_for(bidding.end)
class End(TransitionForm):
    def flags(self) -> list[QueriedFigure]:
        return slips.flags(bidding.bidders_and_bids(self.target, self.user))


@form_for(bidding.order)
class Order(TransitionForm):
    def consequences(self, result: Bid) -> Facts:
        amount = payments.payment(self.rules, result.price, result.bidder.premium, result.lots).result
        text = (
            Text(
                "If it all trades, the client pays at most {amount} yuan, before the place's premium.",
                amount=amount,
            )
            if result.bidder.auction.selling
            else Text(
                "If it all trades, the client gets at least {amount} yuan for its receipts.", amount=amount
            )
        )
        return [*result.facts(), (_("What it costs"), text)]

    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(price=trimmed(self.target.auction.price), lots=self.target.lots)
