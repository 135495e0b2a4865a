"""What the actions on a load-out, and on each of its parts, share."""

from portal.core import cases
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Workflow
from rulebook.contracts import ContractRules
from warehouses.goods.terms import rules_of
from warehouses.models import Appointment, Clearance, LoadOut, Pickup


def lock_with_load_out(part: Pickup | Clearance) -> None:
    """Lock the load-out and then its part, since the load-out's total is what must never be exceeded."""
    load_out = part.load_out
    cases.lock(load_out)
    cases.lock(part)
    part.load_out = load_out


def _rules_of_part(part: Appointment | Clearance | Pickup, rulebook: Rulebook) -> ContractRules:
    return rules_of(part.load_out, rulebook)


LOAD_OUTS = Workflow(
    LoadOut,
    permission=Permission.OWN_GOODS,
    rules=rules_of,
    first_buttons=("book", "code", "waive-rest", "agree-speed", "add-paper", "fees"),
)
APPOINTMENTS = Workflow(Appointment, permission=Permission.RUN_WAREHOUSE, rules=_rules_of_part)
PICKUPS = Workflow(Pickup, permission=Permission.RUN_WAREHOUSE, rules=_rules_of_part, lock=lock_with_load_out)
CLEARANCES = Workflow(
    Clearance, permission=Permission.OWN_GOODS, rules=_rules_of_part, lock=lock_with_load_out
)
