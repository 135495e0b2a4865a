"""How a process plugs in: its folder's `process.py` registers a `Process`, and the core calls the hooks.

Each hook does nothing until it is overridden, and one that takes deliveries gets only the process's own. Processes
are called in the order of `delivery/apps.py`. Their steps, actions, pages, public lists and API routes need no hook.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from django.db.models import QuerySet

from delivery.core.cash_due.bills import Bill
from delivery.core.settlement import Outcome
from delivery.models import Declaration, Default, Delivery, MatchRun
from invoicing.invoices.coming import Charge
from invoicing.ledger.journal import Journal, Purse
from portal.core.rules import Rulebook
from portal.market.deadlines.shift import Anchor, Shift
from portal.models import Case, Contract, User
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.places.business import Live

if TYPE_CHECKING:
    from delivery.core.withdrawals import Withdrawal

RulesOf = Callable[[Delivery], ContractRules]


class Process:
    # What a delivery's page calls its goods, in place of "Duty-paid" or "Bonded".
    goods: ClassVar[Text | None] = None
    # Whether the seller's pay day is a named day, which a change of the calendar does not count again.
    names_pay_day: ClassVar[bool] = False

    def owns(self, delivery: Delivery, rules: ContractRules) -> bool:
        """Whether it takes part in this delivery. Several can: one matches it, and another loads the goods."""
        return False

    # Before a match. Every process is asked, whoever will own the deliveries.

    def buttons(self, page: str, user: User) -> list[dict[str, Any]]:
        """Its buttons on a page that it does not own, which is given by the name of its route."""
        return []

    def before_declared(self, declaration: Declaration, rules: ContractRules) -> None:
        """Refuse or complete a declaration that is about to be saved."""

    def on_declared(self, declarations: list[Declaration], rules: ContractRules) -> None:
        """Open its to-dos about new declarations."""

    def withdrawal(self, declaration: Declaration) -> "Withdrawal | None":
        """Its own way to take this declaration back. At most one process gives one."""
        return None

    def lots_bound(self, account: str, side: str, contract: Contract) -> int:
        """The lots that it will take from a position at the next close."""
        return 0

    # On a match.

    def on_match(self, deliveries: list[Delivery], rules: ContractRules, counted_from: date) -> None:
        """Open its own cases, before the Delivery Notices go out. A `pay_day` holds the seller's payment."""

    def notice_facts(
        self, deliveries: list[Delivery], rules: ContractRules, counted_from: date
    ) -> Mapping[int, dict[str, Any]]:
        """What it adds to each Delivery Notice, by the delivery's key."""
        return {}

    def after_notices(self, run: MatchRun, deliveries: list[Delivery], rules: ContractRules) -> None:
        """End any that cannot go on, once the Delivery Notices are out. It gets all of the match's deliveries."""

    # On the handover day.

    def excused(self, deliveries: list[Delivery], rules_of: RulesOf) -> Mapping[int, Breach | None]:
        """The keys of those whose buyer pays the exchange nothing, each with its default if it is one."""
        return {}

    def sequel(self, default: Default, rules: ContractRules) -> Text | None:
        """What the Default Notice says will follow, where the delivery does not simply end."""
        return None

    def on_defaults(self, defaults: list[Default], rules: ContractRules, journal: Journal) -> None:
        """Keep back money or receipts, before what is left of them is returned. The core posts the journal."""

    def on_payment(self, deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
        """Go on, now that the buyer has paid for `delivered_lots` and has any receipts."""

    # While a payment is held, and at its end. A case is the process's own row about a delivery.

    def while_held(self, exchange: str, rulebook: Rulebook, day: date) -> None:
        """Apply its deadlines, at each close at which one of its payments is held."""

    def outcomes(self, deliveries: list[Delivery], rulebook: Rulebook) -> Mapping[Any, Outcome | None]:
        """What each case comes to. With None, the payment stays held past its day."""
        return {}

    def before_release(self, ready: list[Any], rulebook: Rulebook, journal: Journal) -> None:
        """Make its own charges, before the sellers of these cases are paid. The core posts the journal."""

    def on_end(self, ended: list[Any]) -> None:
        """Close the cases whose held payments have been settled."""

    # Cash due.

    def bills(self, exchange: str, member: str, rulebook: Rulebook) -> Iterable[Bill]:
        """The member's payments for goods that have no delivery."""
        return ()

    def revise_bill(self, bill: Bill, delivery: Delivery) -> None:
        """Put in any figures that are known before the delivery has them."""

    def charges(
        self, exchange: str, member: str, rulebook: Rulebook, close: date, bills: list[Bill]
    ) -> Iterable[Charge]:
        """What else it will take from the member's funds, at the next `close` or later."""
        return ()

    def held_charges(
        self, delivery: Delivery, rules: ContractRules, held: Mapping[Purse, Decimal]
    ) -> Iterable[tuple[str, Text, Decimal]]:
        """What a held payment's release will take besides its outcome: from which client, for what, how much."""
        return ()

    # The delivery's page.

    def links(self, delivery: Delivery) -> Iterable[tuple[Text, Case]]:
        """The cases that the page links to, each with its label."""
        return ()

    def parts(self, delivery: Delivery, user: User) -> Iterable[Case]:
        """The cases whose buttons stand on the page."""
        return ()

    # A change of the calendar.

    def redate_offers(self, shift: Shift) -> None:
        """Move the days of what waits for a match."""

    def redate(self, shift: Shift) -> None:
        """Move the days of its cases. Those of the deliveries have moved."""

    def renew_todos(self, shift: Shift) -> None:
        """Write afresh the to-dos that it can derive."""

    # The audit, and the guard on reference data.

    def problems(self) -> Iterable[str]:
        """What `manage.py audit` should report of its tables."""
        return ()

    def holding_money(self) -> Iterable[QuerySet[Any]]:
        """Its rows for which the ledger may still hold money."""
        return ()

    def holding_receipts(self) -> Iterable[QuerySet[Any]]:
        """Its rows whose `lots` must be frozen for them."""
        return ()

    def at_places(self) -> Iterable[Live]:
        """Its rows that a change of a place's reference data must not strand."""
        return ()


class MatchingProcess(Process):
    """A process that runs a match of its own. It owns the deliveries that this makes."""

    # As its runs and deliveries store it.
    name: ClassVar[str]
    # Without receipts, the seller leaves its margin, and `hand_over` takes the place of the core's handover.
    by_receipts: ClassVar[bool] = True

    def owns(self, delivery: Delivery, rules: ContractRules) -> bool:
        return delivery.process == self.name

    def price_day(self, run: MatchRun) -> date:
        """The day whose tax rates go into the bonded price."""
        return run.day

    def known_premium(self, delivery: Delivery, rules: ContractRules) -> Decimal:
        """The premium that the buyer must have the funds for, or be in default."""
        return delivery.premium

    def hand_over(self, deliveries: list[Delivery], day: date, report: Text) -> Text:
        """Settle deliveries that have no receipts, and add that to the step's report."""
        return report

    def handover_anchor(self, delivery: Delivery, shift: Shift) -> Anchor | None:
        """The day of the contract's timetable that the handover day follows, before and after a change."""
        return None


PROCESSES: list[Process] = []
Registered = TypeVar("Registered", bound=type[Process])


def register(process: Registered) -> Registered:
    PROCESSES.append(process())
    return process


def buttons(page: str, user: User) -> list[dict[str, Any]]:
    """Gather the processes' buttons for a page that they do not own."""
    return [one for process in PROCESSES for one in process.buttons(page, user)]


def maker_of(row: Delivery | MatchRun) -> MatchingProcess:
    """Find the process whose match made this run or delivery."""
    return next(one for one in PROCESSES if isinstance(one, MatchingProcess) and one.name == row.process)


def owners(delivery: Delivery, rules: ContractRules) -> list[Process]:
    return [process for process in PROCESSES if process.owns(delivery, rules)]


def by_owner(deliveries: Iterable[Delivery], rules_of: RulesOf) -> list[tuple[Process, list[Delivery]]]:
    """Pair each process that owns any of these deliveries with those that it owns."""
    owned = defaultdict(list)
    for one in deliveries:
        for process in owners(one, rules_of(one)):
            owned[process].append(one)
    return [(process, owned[process]) for process in PROCESSES if process in owned]


def excused(deliveries: Iterable[Delivery], rules_of: RulesOf) -> dict[int, Breach | None]:
    """Gather the deliveries whose buyer pays the exchange nothing, each with its default if it is one."""
    return {
        key: breach
        for process, own in by_owner(deliveries, rules_of)
        for key, breach in process.excused(own, rules_of).items()
    }
