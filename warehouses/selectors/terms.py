"""The terms on which a case was agreed."""

from dataclasses import replace

from portal.selectors.rules import Rulebook
from rulebook.contracts import ContractRules
from rulebook.parameters import kind_of
from warehouses.models import AgreedTerms, OfGoods


def terms_of(*subjects: str) -> AgreedTerms | None:
    """Those of the first of these cases that has any."""
    kept = AgreedTerms.objects.in_bulk(subjects)
    return next((kept[one] for one in subjects if one in kept), None)


def as_agreed(rules: ContractRules, terms: AgreedTerms | None) -> ContractRules:
    """The hours of the day are always today's, and so is a figure that had no value then, unless it is a cap."""
    if not terms or terms.settings is None or terms.settings == rules.settings:
        return rules
    kept = {name: value for name, value in terms.settings.items() if kind_of(name) != "time"}
    valued = replace(rules, settings=kept).parameters
    later = {
        name: value
        for name, value in rules.settings.items()
        if kind_of(name) == "time"
        or (name not in valued and kind_of(name) != "switch" and not name.endswith("_cap"))
    }
    return replace(rules, settings=kept | later)


def rules_of(case: OfGoods, rulebook: Rulebook) -> ContractRules:
    """The rules of a case's goods, with the figures that stood when it, or the case that it is part of, began."""
    return as_agreed(rulebook.of_goods(case.product), terms_of(getattr(case, "subject", case.number)))
