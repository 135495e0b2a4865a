"""The closes of day 1 and day 2 (Delivery 22-23, Clearing 65)."""

from datetime import date

from delivery.core import announcing, declarations, invitations, matching, offers
from delivery.core.cash import buyers_purse, obligation_purse, sellers_purse
from delivery.models import Declaration, Expiry, Obligation
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind
from portal.core import todos
from portal.models import Contract, Todo
from rulebook.contracts import ONE_OFF, ContractRules
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from rulebook.working import Worked, to_fen


def _move_share(
    journal: Journal, rules: ContractRules, kind: Kind, obligation: Obligation, lots: int, target: Purse
) -> None:
    """Move the part of an obligation's margin that belongs to so many of its lots."""
    source = obligation_purse(obligation)
    amount = min(to_fen(obligation.margin * lots / obligation.lots), journal.held[source])
    text = Text(
        "{margin} × {lots} ÷ {all} lots = {amount}",
        margin=obligation.margin,
        lots=lots,
        all=obligation.lots,
        amount=amount,
    )
    journal.move(
        kind,
        source,
        target,
        Worked.of(amount, text, article=rules.article("Clearing 65")),
        target.held_for or obligation.number,
    )


def close_submission(contract: Contract, rules: ContractRules, day: date) -> Text:
    """Publish the stock, and return the margin on every lot that will be paid for at its handover."""
    declarations.lapse(list(offers.standing(contract).filter(state=Declaration.State.UNCONFIRMED)))
    sellers = list(offers.open_obligations(contract).filter(side=SHORT).order_by("pk"))
    submitted = offers.standing(contract).filter(process=ONE_OFF)
    handed_in = offers.declared_lots(submitted)
    freed = offers.declared_lots(submitted.exclude(place__kind__in=matching.deferred_kinds(rules)))
    journal = Journal(contract.exchange_id, day, [row.number for row in sellers])
    for row in sellers:
        _move_share(journal, rules, Kind.MARGIN_REFUND, row, freed[row.account_id], Purse.of(row.account_id))
    journal.post()
    matching_day = rules.timetable.matching_day
    if submitted.update(state=Declaration.State.PUBLISHED, day=matching_day) and matching_day > day:
        invitations.invite_buyers(contract, rules, matching_day)
    todos.close("submit_receipts", [contract.code], Todo.State.MISSED)
    missing = sum(row.lots for row in sellers) - handed_in.total()
    return Text("{lots} lots were handed in; {missing} are missing.", lots=handed_in.total(), missing=missing)


def match_before_payment(contract: Contract, rules: ContractRules, day: date) -> Text:
    """Match on the last delivery day, after the receipts are in and before the payment (DCE 2013 51-52)."""
    offers.standing(contract).filter(process=ONE_OFF).update(day=day)
    todos.close("submit_receipts", [contract.code], Todo.State.MISSED)
    return match(contract, rules, day)


def match(contract: Contract, rules: ContractRules, day: date) -> Text:
    obligations = {
        (row.account_id, row.side): row
        for row in offers.open_obligations(contract).defer("openings").order_by("pk")
    }
    if not obligations:
        return Text("No positions were open.")
    expiry = Expiry.objects.get(contract=contract)
    snapshot = offers.snapshot(contract, rules, day, ONE_OFF, offers.obliged_positions(contract))
    run, deliveries = matching.run_match(
        contract, rules, snapshot, Worked(expiry.price, expiry.working), rules.timetable.last_delivery_day
    )

    journal = Journal(contract.exchange_id, day, [row.number for row in obligations.values()])
    for one in deliveries:
        long = obligations[one.buyer_id, LONG]
        _move_share(journal, rules, Kind.ALLOCATION, long, one.lots, buyers_purse(one))
        if not one.place_id or one.pay_day or rules.has_rule("match_on_last_delivery_day"):
            short = obligations[one.seller_id, SHORT]
            _move_share(journal, rules, Kind.ALLOCATION, short, one.lots, sellers_purse(one))
    for row in obligations.values():
        # Rounding each share can leave a fen behind.
        journal.give_back(Kind.REFUND, obligation_purse(row))
    journal.post()
    offers.open_obligations(contract).update(state=Obligation.State.MATCHED)
    todos.close("prepare_funds", [contract.code], Todo.State.LAPSED)
    matching.end_day(contract, day)
    return announcing.announce(run, rules, deliveries, journal, day)
