"""What the actions on a load-in share."""

from dataclasses import replace

from portal.core.permissions import Permission
from portal.core.transitions import Workflow
from warehouses.goods.terms import rules_of
from warehouses.inspection import inspections
from warehouses.models import LoadIn

LOAD_INS = Workflow(
    LoadIn,
    permission=Permission.RUN_WAREHOUSE,
    rules=rules_of,
    first_buttons=(
        "accept",
        "weigh",
        "finish",
        "inspect",
        "waive-inspection",
        "apply",
        "approve",
        "add-paper",
        "fees",
        "decline",
        "reject",
        "withdraw",
    ),
)
# For an action that orders an inspection, calls one off or relies on its report.
INSPECTED_LOAD_INS = replace(LOAD_INS, lock=inspections.lock_case)
