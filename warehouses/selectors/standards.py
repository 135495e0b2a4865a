"""A product's standard, and the papers that its goods need."""

from rulebook import grading
from rulebook.contracts import ContractRules
from warehouses.models import Indicator, LoadIn, Paper


def standard_of(rules: ContractRules) -> grading.Standard:
    """What exchange staff have entered, and then whatever else the rule texts give."""
    rows = Indicator.objects.filter(product=rules.code.product.code).prefetch_related("bands")
    entered = {row.code: row.as_rule() for row in rows}
    return entered | {
        code: one for code, one in grading.published_standard(rules).items() if code not in entered
    }


def missing_papers(load_in: LoadIn, rules: ContractRules) -> list[Paper.Kind]:
    """Those not yet checked. A factory has no goods to show when it registers, so it needs none."""
    if load_in.place.is_factory:
        return []
    needed = list(rules.value("documents")) if "documents" in rules.parameters else []
    needed += rules.value("origins")[load_in.origin] if load_in.origin else []
    checked = Paper.objects.filter(subject=load_in.number, state=Paper.State.ACCEPTED).values_list(
        "kind", flat=True
    )
    return [Paper.Kind(kind) for kind in needed if kind not in checked]
