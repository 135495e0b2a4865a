"""Who lacks the qualification certificate that a product asks for (LPG 17)."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from delivery.models import Delivery
from portal.models import Contract
from rulebook.contracts import ContractRules
from warehouses.models import Certificate

RulesOf = Callable[[Contract], ContractRules]


def lacking(deliveries: Sequence[Delivery], rules_of: RulesOf) -> dict[int, set[str]]:
    """For each delivery, the trading codes with no certificate filed in time and valid on the handover day."""
    asked = [
        one for one in deliveries if one.place_id and rules_of(one.contract).value("certificate_required")
    ]
    codes = {code for one in asked for code in (one.buyer_id, one.seller_id)}
    filed = defaultdict(list)
    for certificate in Certificate.objects.filter(account__in=codes, state=Certificate.State.FILED):
        filed[certificate.account_id, certificate.product].append(certificate)
    missing: dict[int, set[str]] = defaultdict(set)
    for one in asked:
        deadline = rules_of(one.contract).moment(one.handover_day, "certificate_deadline")
        for code in (one.buyer_id, one.seller_id):
            if not any(
                c.filed_at < deadline and c.valid_until >= one.handover_day
                for c in filed[code, one.contract.product]
            ):
                missing[one.pk].add(code)
    return missing
