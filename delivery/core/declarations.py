"""A seller's declaration: who may deliver, how its receipts are frozen, and how it ends."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from operator import attrgetter

from delivery.core import batches, registry
from delivery.core.offers import designated_places, net_lots
from delivery.models import Declaration, Intent
from portal import db
from portal.core import audit, todos
from portal.core.permissions import Permission
from portal.core.transitions import Workflow
from portal.models import Account, Client, Contract, Todo, User
from rulebook.barred import barred_lots
from rulebook.contracts import ROLLING, ContractRules
from rulebook.errors import Refusal
from rulebook.positions import client_number
from rulebook.text import Text
from warehouses.goods import stock
from warehouses.models import Place
from warehouses.receipts import receipts


def receipt_owner(account: Account) -> str:
    """Give the trading code that holds a client's receipts. An individual's member holds them (DCE 2013 4)."""
    return account.member_id + account.member_id.zfill(8) if account.client.is_individual else account.pk


def takers(buyers: Iterable[str]) -> dict[str, str]:
    """Say who gets each buyer's receipts. A member's own code is opened when it first acts for an individual."""
    owners = {}
    for account in Account.objects.filter(pk__in=buyers).select_related("client", "member"):
        owners[account.pk] = owner = receipt_owner(account)
        if owner != account.pk:
            names = {"name": account.member.name, "name_en": account.member.name_en}
            client, _ = Client.objects.get_or_create(code=client_number(owner), defaults=names)
            Account.objects.get_or_create(member=account.member, client=client)
    return owners


def require_may_take(buyer: Account, rules: ContractRules, *, bonded: bool) -> None:
    if rules.has_rule("overseas_auction") and buyer.client.kind == Client.Kind.OVERSEAS and not bonded:
        text = Text("An overseas client can take only bonded receipts.")
        raise Refusal(text, article=rules.parameter("overseas_auction").article, field="account")


def require_invoices(account: Account, rules: ContractRules) -> None:
    if account.client.no_invoices and rules.has_rule("invoices_required"):
        text = Text("A client that cannot give or take VAT invoices may not deliver.")
        raise Refusal(text, article=rules.parameter("invoices_required").article, field="account")


def deliverable_lots(account: Account, contract: Contract, rules: ContractRules, day: date, side: str) -> int:
    """Give the net position of a client that asks for delivery, or refuse where it may not deliver."""
    if account.client.is_individual:
        raise Refusal(
            Text("An individual client may not deliver."),
            article=rules.article("DCE 2013 4"),
            field="account",
        )
    require_invoices(account, rules)
    if rules.takes_responses:
        stock.qualification(account.pk, rules, day)
    held = net_lots(account, contract, day, side)
    if odd := barred_lots(rules, held, individual=False):
        text = Text(
            "{account} holds {odd} lots beyond whole units of {unit}, which may not be delivered. Close "
            "them first.",
            account=account.pk,
            odd=odd,
            unit=rules.unit_lots,
        )
        raise Refusal(text, article=rules.article("Delivery 10"), field="account")
    return held


def lots_bound(account: str, side: str, contract: Contract) -> int:
    """Count the lots of a position that are already promised for the next close."""
    return sum(process.lots_bound(account, side, contract) for process in registry.PROCESSES)


def require_designated(place: str, rules: ContractRules, designated: Collection[str]) -> None:
    if place not in designated:
        text = Text("{place} is not designated for {product}.", place=place, product=rules.code.product.name)
        raise Refusal(text, field="place")


def lock_clients(accounts: Sequence[Account]) -> None:
    receipts.lock_owners(map(receipt_owner, accounts))


def lock(declaration: Declaration) -> None:
    lock_clients([declaration.account])
    declaration.refresh_from_db(fields=["state"])


def _not_for_decision(declaration: Declaration) -> Text:
    if declaration.state == Declaration.State.UNCONFIRMED:
        return Text("The site has yet to confirm {number}.", number=declaration.number)
    return Text("{number} has already been decided.", number=declaration.number)


DECISIONS = Workflow(
    Declaration,
    permission=Permission.REVIEW,
    exchange=attrgetter("contract.exchange_id"),
    rules=lambda declaration, rulebook: rulebook.of(declaration.contract),
    lock=lock,
    at_another_stage=_not_for_decision,
)


def has_ended(row: Declaration | Intent) -> Text:
    return Text("{number} has already ended.", number=row.number)


def article(process: str) -> str:
    """Name the article under which sellers declare in this process."""
    return "Delivery 11" if process == ROLLING else "Delivery 22"


def file_all(
    by: User | None, contract: Contract, rules: ContractRules, declarations: list[Declaration]
) -> None:
    """Save new declarations and freeze their receipts. The caller holds their clients' locks."""
    places = Place.objects.in_bulk({one.place_id for one in declarations})
    designated = designated_places(contract.product)
    for one in declarations:
        rules.require_whole_units(one.lots)
        rules.require_status(one.bonded)
        if one.place_id not in places:
            raise Refusal(Text("There is no place {place}.", place=one.place_id), field="place")
        one.place = places[one.place_id]
        # Receipts in an epidemic area do go into a one-off match, which then ends their deliveries (Egg 78).
        if one.process == ROLLING or one.place.kind == Place.Kind.SITE:
            stock.require_no_epidemic(rules, one.place_id, one.day)
        for process in registry.PROCESSES:
            process.before_declared(one, rules)
        require_designated(one.place_id, rules, designated)
    db.insert(declarations)
    for process in registry.PROCESSES:
        process.on_declared(declarations, rules)
    receipts.freeze(
        contract.product,
        [
            receipts.Freeze(receipt_owner(one.account), one.stock, one.lots, one.number)
            for one in declarations
            if not one.fot
        ],
        declarations[0].day,
    )
    if rules.takes_responses:
        batches.describe([one for one in declarations if not one.fot], rules)
    audit.record_all(
        by,
        "declared",
        [(one.number, Text("Declared: {declaration}", declaration=one.described)) for one in declarations],
    )


def end(declarations: Sequence[Declaration], state: str, reason: str = "") -> None:
    """End declarations that will not be matched, and free their receipts."""
    numbers = [one.number for one in declarations]
    for one in declarations:
        one.state = state
        one.reason = reason
    db.update_rows(declarations, "state", "reason")
    receipts.release(numbers)
    todos.close(
        ["review", "site_confirm"],
        numbers,
        Todo.State.MISSED if state == Declaration.State.LAPSED else Todo.State.DONE,
    )


def notice(row: Declaration, kind: str, text: Text, subject: str = "") -> Todo:
    """Make an unsaved notice about a declaration for its seller's member."""
    url = row.get_absolute_url()
    return todos.notice(row.contract.exchange_id, row.member, kind, subject or row.number, text, url)


def turn_down(by: User, declaration: Declaration, reason: str) -> None:
    end([declaration], Declaration.State.REJECTED, reason)
    text = Text("Rejected: {request}. {reason}", request=declaration.described, reason=reason)
    todos.open_all([notice(declaration, "rejected", text)])
    audit.record(by, "rejected", declaration.number, text)


def _why_lapsed(declaration: Declaration) -> Text:
    if declaration.state == Declaration.State.UNCONFIRMED:
        return Text("The site did not confirm it in time.")
    if declaration.state == Declaration.State.PENDING:
        return Text("The exchange did not review it in time.")
    return Text("No buyer was matched with it on its day.")


def lapse(declarations: Sequence[Declaration]) -> None:
    if not declarations:
        return
    texts = {
        one: Text(
            "The declaration of {declaration} lapsed. {reason}",
            reason=_why_lapsed(one),
            declaration=one.described,
        )
        for one in declarations
    }
    end(declarations, Declaration.State.LAPSED)
    todos.open_all(notice(one, "lapsed", text) for one, text in texts.items())
    audit.record_all(None, "lapsed", [(one.number, text) for one, text in texts.items()])
