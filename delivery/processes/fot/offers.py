"""What an FOT offer needs before it can go into a match, such as its site's answer (Delivery 11 and 22, Egg 17)."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Sum
from django.urls import reverse

from delivery.core import declarations
from delivery.core.offers import fot_rule, sites
from delivery.models import Declaration, Handover
from delivery.processes.one_off import handing_in
from delivery.processes.rolling import reviews
from portal import db
from portal.core import audit, clock, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models import Todo
from portal.web.fields import Reason
from portal.web.transitions import TransitionForm, form_for
from rulebook.contracts import ROLLING, ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.goods import stock

State = Declaration.State


def require_room(
    place: str,
    product: str,
    day: date,
    quantity: Decimal,
    *,
    offered: Decimal = ZERO,
    but: Handover | None = None,
) -> None:
    """Refuse a quantity that the site cannot load on that day. The caller has locked the place.

    `offered` is what is not yet a handover, but will be loaded that day.
    """
    rows = Handover.objects.filter(place=place, product=product, day=day, agreed=False)
    rows = rows.exclude(state=Handover.State.CANCELLED).exclude(pk=but.pk if but else 0)
    booked = offered + rows.aggregate(total=Sum("quantity", default=0))["total"]
    stock.require_daily_room(place, product, day, booked=booked, more=quantity, field="day" if but else "")


def require_capacity(declaration: Declaration, rules: ContractRules) -> None:
    """Refuse an offer that does not fit one day's capacity, because one match's goods are loaded together."""
    place = declaration.place_id
    product = declaration.contract.product
    taken = Declaration.objects.filter(
        place=place, contract__product=product, day=declaration.day, state__in=Declaration.STANDING
    ).exclude(state=State.UNCONFIRMED)
    require_room(
        place,
        product,
        rules.calendar.add_trading_days(rules.handover_day(declaration.process, declaration.day), 1),
        rules.quantity(declaration.lots),
        offered=rules.quantity(taken.aggregate(total=Sum("lots", default=0))["total"]),
    )


def _require_one_description(declaration: Declaration, rules: ContractRules) -> None:
    """Allow a seller one board intention at a place, because a match knows goods by seller and place."""
    article = rules.article("Delivery 11")
    if not declaration.goods:
        text = Text(
            "{place} takes board delivery. Offer the goods with their description.",
            place=declaration.place_id,
        )
        raise Refusal(text, article=article, field="place")
    same = {name: getattr(declaration, name) for name in ("contract", "account", "place", "day")}
    if other := Declaration.objects.filter(state__in=Declaration.STANDING, **same).first():
        text = Text("{number} already offers this client's goods here today.", number=other.number)
        raise Refusal(text, field="place")


def prepare(declaration: Declaration, rules: ContractRules) -> None:
    """Check an unsaved declaration at a site. It awaits the site, unless the seller is itself qualified."""
    site = declaration.place
    product = rules.code.product.name
    if not rules.value(fot_rule(declaration.process)) or declaration.bonded:
        text = Text("{product} cannot be delivered free on truck in this process.", product=product)
        raise Refusal(text, article=rules.parameter(fot_rule(declaration.process)).article, field="place")
    if site not in sites(rules, declaration.process):
        raise Refusal(
            Text("{place} is not designated for {product}.", place=site.pk, product=product), field="place"
        )
    declaration.fot = True
    if rules.has_rule("board_delivery"):
        _require_one_description(declaration, rules)
    elif rules.has_rule("fot_qualification") and not site.factory_qualified:
        stock.qualification(declaration.account_id, rules, declaration.day, "fot_qualification")
        db.lock(f"place {site.pk}")
        require_capacity(declaration, rules)
    else:
        declaration.state = State.UNCONFIRMED


def _answer_by(declaration: Declaration, rules: ContractRules) -> datetime:
    if declaration.process != ROLLING:
        return rules.moment(rules.timetable.submission_day)
    published = rules.moment(declaration.day, "publication_time")
    return published if clock.now() < published else rules.moment(declaration.day)


def ask_sites(filed: list[Declaration], rules: ContractRules) -> None:
    todos.open_all(
        Todo(
            exchange_id=one.contract.exchange_id,
            party_id=one.place.operator_id,
            kind="site_confirm",
            subject=one.number,
            title=Text("Confirm or decline an FOT offer: {declaration}", declaration=one.described),
            consequence=Text(
                "The offer lapses at the close, and the seller cannot deliver these goods at your site."
            ),
            due_at=_answer_by(one, rules),
            url=reverse("offer-confirm", args=[one.number]),
        )
        for one in filed
        if one.state == State.UNCONFIRMED
    )


def _lock(declaration: Declaration) -> None:
    declarations.lock(declaration)
    db.lock(f"place {declaration.place_id}")


OFFERS = replace(declarations.DECISIONS, permission=Permission.RUN_SITE, lock=_lock)


def _in_time(declaration: Declaration, act: Act) -> None:
    last_day = declaration.day if declaration.process == ROLLING else act.rules.timetable.submission_day
    article = act.rules.article(declarations.article(declaration.process))
    act.moment.require_before(act.rules.moment(last_day), article)


@OFFERS.transition(
    "site-confirm",
    Text("Confirm the offer"),
    done=Text("The offer is confirmed."),
    actors="place.operator_id",
    states=[State.UNCONFIRMED],
    conditions=[_in_time, lambda declaration, act: require_capacity(declaration, act.rules)],
    instead=["site-decline"],
    route="offer-confirm",
)
def confirm(declaration: Declaration, act: Act) -> None:
    declaration.state = State.PENDING if declaration.process == ROLLING else State.APPROVED
    declaration.save(update_fields=["state"])
    todos.close("site_confirm", [declaration.number])
    if declaration.process == ROLLING:
        reviews.ask(declaration, act.rules)
    text = Text("Confirmed: {goods}", goods=declaration.described)
    audit.record(act.by, "site_confirmed", declaration.number, text)


@OFFERS.transition(
    "site-decline",
    Text("Decline"),
    done=Text("Declined."),
    actors="place.operator_id",
    states=[State.UNCONFIRMED],
    conditions=[_in_time],
    route="offer-decline",
)
def decline(declaration: Declaration, act: Act, *, reason: Reason) -> None:
    declarations.turn_down(act.by, declaration, reason)
    if declaration.process != ROLLING:
        handing_in.ask_for_receipts(declaration.contract, act.rules, declaration.member)


@form_for(OFFERS)
class AnswerOffer(TransitionForm):
    def parties(self) -> tuple[str, ...]:
        """Give the page to the site. A warehouse must not read a declaration of the receipts that it keeps."""
        return super().parties() if self.target.fot else (self.target.member,)

    def destination(self, result: Declaration) -> str:
        return reverse("home")


@form_for(confirm)
class ConfirmOffer(AnswerOffer):
    template = "delivery/confirm_offer.html"
